"""The admin pages for blocks, the ledger and cancellations."""

from issn.admin import blocks, ledger

__all__ = ["blocks", "ledger"]
