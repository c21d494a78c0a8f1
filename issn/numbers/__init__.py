"""The life of an ISSN: blocks, assignment, the ledger, key titles, ISSN-L and cancellation."""
