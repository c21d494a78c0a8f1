"""Accounts: roles, passwords and API tokens."""
