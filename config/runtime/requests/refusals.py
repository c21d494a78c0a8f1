"""Refusing a request before Django sees it."""

from wsgiref.types import StartResponse

from catalog.web.problems import Problem


def refuse(problem: Problem, start_response: StartResponse) -> list[bytes]:
    response = problem.response()
    start_response(f"{response.status_code} {response.reason_phrase}", list(response.items()))
    return [response.content]
