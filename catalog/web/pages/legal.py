"""The privacy page, the imprint and the accessibility statement. They are open in a closed register too."""

import re

from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import get_language
from django.views.decorators.http import require_safe

from catalog.accounts import log_ins
from catalog.models import LegalText
from catalog.web import prose

#: A line that stands for Keytitle's description of what it stores, which follows settings and upgrades.
_STORED = re.compile(r"^[ \t]*\$stored[ \t\r]*$", re.MULTILINE)


@login_not_required
@require_safe
def show(request: HttpRequest, page: str) -> HttpResponse:
    legal = LegalText.objects.filter(page=page).first() or LegalText(page=page)
    language, text = legal.best_for((get_language() or settings.LANGUAGE_CODE)[:2])
    context = {
        "legal": legal,
        "text_language": language,
        "parts": [prose.as_html(part) for part in _STORED.split(text, maxsplit=1)] if text else [],
        "retention_days": settings.KEYTITLE_RETENTION_DAYS,
        "log_in_days": log_ins.DAYS_KEPT,
        "public_reading": settings.KEYTITLE_PUBLIC_READING,
    }
    return render(request, "legal/page.html", context)
