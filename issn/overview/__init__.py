"""The centre's start page and its figures."""
