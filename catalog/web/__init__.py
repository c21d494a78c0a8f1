"""The ways in. What they share lies here; `pages`, `api` and `protocols` do not import one another."""
