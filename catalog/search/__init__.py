"""Reading the register: searches, ISSN look-ups, links, title histories and the change feed."""
