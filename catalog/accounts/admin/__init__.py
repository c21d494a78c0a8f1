"""The administrator's pages."""

from catalog.accounts.admin import api_tokens, role_changes, users

__all__ = ["api_tokens", "role_changes", "users"]
