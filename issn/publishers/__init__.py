"""Publishers: who they are, whose each serial is, and how the centre reaches them."""

from issn.publishers.contacts import recipient
from issn.publishers.serials import publisher_of, serials_of, set_publisher

__all__ = ["publisher_of", "recipient", "serials_of", "set_publisher"]
