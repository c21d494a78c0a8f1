"""The administrator's pages."""

from catalog.accounts.admin import api_tokens, users

__all__ = ["api_tokens", "users"]
