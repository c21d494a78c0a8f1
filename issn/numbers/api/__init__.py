"""The centre's part of the JSON API."""
