from issn.models.applications import Application
from issn.models.change_requests import ChangeRequest
from issn.models.deliveries import Baseline, DeliveredIssn, Delivery, DueIssn
from issn.models.evidence import Evidence, Reminder
from issn.models.ledger import Block, Cancellation, LedgerEntry, Receipt, Release
from issn.models.letters import Letter, LetterTemplate
from issn.models.publishers import Contact, PublishedSerial, Publisher

__all__ = [
    "Application",
    "Baseline",
    "Block",
    "Cancellation",
    "ChangeRequest",
    "Contact",
    "DeliveredIssn",
    "Delivery",
    "DueIssn",
    "Evidence",
    "LedgerEntry",
    "Letter",
    "LetterTemplate",
    "PublishedSerial",
    "Publisher",
    "Receipt",
    "Release",
    "Reminder",
]
