"""The centre's refusals as problem documents. The settings make this the whole API's handler."""

from typing import Any

from django.http import HttpResponse
from django.utils.translation import gettext

from catalog.web import problems
from catalog.web.api.documents import HolderSerializer
from catalog.web.problems import Problem
from issn.refusals import ChoiceNeededError, KeyTitleTakenError


def exception_handler(error: Exception, context: dict[str, Any]) -> HttpResponse:
    match error:
        case KeyTitleTakenError():
            holder = HolderSerializer(error.holder).data
            error = Problem(409, error.message.render(gettext), holder=holder, qualifiers=error.qualifiers)
        case ChoiceNeededError():
            error = Problem(409, error.message.render(gettext), choices=error.issn_ls)
    return problems.exception_handler(error, context)
