from issn.models.ledger import Block, Cancellation, LedgerEntry, Receipt

__all__ = ["Block", "Cancellation", "LedgerEntry", "Receipt"]
