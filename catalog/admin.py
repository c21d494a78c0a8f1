"""Django looks for an app's admin pages here."""

from catalog.web.pages import admin

__all__ = ["admin"]
