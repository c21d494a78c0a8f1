"""A publisher's contacts."""

from issn.models import Contact, Publisher


def recipient(publisher: Publisher) -> Contact | None:
    """The contact that letters go to: the chosen one, else the oldest that has an e-mail address."""
    return publisher.survivor.contacts.exclude(email="").first()
