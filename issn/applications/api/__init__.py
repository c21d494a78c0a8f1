"""Applications in the JSON API."""
