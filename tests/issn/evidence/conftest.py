from tests.issn.applications.conftest import anyone, api, api_as, application, numbers, openapi, staff  # noqa: F401
