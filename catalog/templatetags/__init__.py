"""Template filters of the catalogue's pages."""
