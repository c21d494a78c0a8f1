"""The embedded PostgreSQL, and bringing any database up to date."""
