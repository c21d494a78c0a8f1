"""The home page, results, filters, exports and the list of key titles."""
