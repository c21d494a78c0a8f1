"""Text that an administrator typed, as HTML. It is a small part of Markdown, in which HTML stays text."""

import re

from django.utils.safestring import SafeString, mark_safe
from markdown_it import MarkdownIt

_SAFE_ADDRESS = re.compile(r"https?://|mailto:|tel:|/(?!/)", re.IGNORECASE)


class _Markdown(MarkdownIt):
    def validateLink(self, url: str) -> bool:  # noqa: N802
        return bool(_SAFE_ADDRESS.match(url))


# Line breaks are kept, as a postal address needs them.
_MARKDOWN = _Markdown("zero", {"breaks": True, "xhtmlOut": False}).enable(
    ["heading", "list", "newline", "escape", "emphasis", "link", "autolink"]
)


def as_html(text: str) -> SafeString:
    """Its headings come under the page's own and skip no level, however many ``#`` were typed."""
    tokens = _MARKDOWN.parse(text)
    above: list[int] = []
    for token in tokens:
        if token.type == "heading_open":
            typed = len(token.markup)
            above = [*(level for level in above if level < typed), typed]
        if token.type in ("heading_open", "heading_close"):
            token.tag = f"h{min(len(above) + 1, 6)}"
    return mark_safe(_MARKDOWN.renderer.render(tokens, _MARKDOWN.options, {}))
