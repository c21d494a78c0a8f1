from issn.models.ledger import Block, Cancellation, LedgerEntry, Receipt
from issn.models.letters import Letter, LetterTemplate

__all__ = ["Block", "Cancellation", "LedgerEntry", "Letter", "LetterTemplate", "Receipt"]
