"""The review queue: what imports let in, and what only shows when serials are compared."""
