"""A serial's page, its views and its actions."""
