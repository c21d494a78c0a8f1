"""The ISSN centre's routes, collected from its packages."""

from issn.applications import urls as applications
from issn.change_requests import urls as change_requests
from issn.delivery import urls as delivery
from issn.evidence import urls as evidence
from issn.letters import urls as letters
from issn.numbers import urls as numbers
from issn.overview import urls as overview
from issn.publishers import urls as publishers

pages = [
    *applications.pages,
    *publishers.pages,
    *evidence.pages,
    *change_requests.pages,
    *numbers.pages,
    *delivery.pages,
    *overview.pages,
    *letters.pages,
]
api = [
    *applications.api,
    *publishers.api,
    *evidence.api,
    *change_requests.api,
    *numbers.api,
    *delivery.api,
    *overview.api,
    *letters.api,
]
