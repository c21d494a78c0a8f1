"""What other library systems speak: SRU, OAI-PMH, Dublin Core and linked data."""
