"""Commands that add accounts, and issue and revoke tokens."""
