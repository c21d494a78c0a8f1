"""The ISSN centre."""
