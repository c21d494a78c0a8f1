"""Following OAI-PMH sources: ``client`` asks, ``storing`` stores a page, ``running`` keeps the place."""
