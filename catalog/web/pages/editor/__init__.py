"""Creating and editing a serial, in the form or as PICA3 text."""

from catalog.web.pages.editor.pages import edit, new

__all__ = ["edit", "new"]
