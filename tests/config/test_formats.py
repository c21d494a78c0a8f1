from datetime import UTC, datetime

import pytest
from django.template import Context, Template
from django.utils import translation


@pytest.mark.parametrize(
    ("language", "written"),
    [
        ("en", "20 December 2026 / 20 December 2026, 14:05"),
        ("de", "20. Dezember 2026 / 20. Dezember 2026 14:05"),
    ],
)
def test_the_day_comes_before_the_month(language, written):
    context = Context({"at": datetime(2026, 12, 20, 14, 5, tzinfo=UTC)})
    with translation.override(language):
        assert Template("{{ at|date }} / {{ at }}").render(context) == written
