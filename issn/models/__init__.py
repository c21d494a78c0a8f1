from issn.models.applications import Application
from issn.models.ledger import Block, Cancellation, LedgerEntry, Receipt, Release
from issn.models.letters import Letter, LetterTemplate

__all__ = [
    "Application",
    "Block",
    "Cancellation",
    "LedgerEntry",
    "Letter",
    "LetterTemplate",
    "Receipt",
    "Release",
]
