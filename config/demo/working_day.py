"""Made-up work for the demo's centre, so that each of its jobs can be tried."""

import hashlib
import io
from datetime import timedelta

from django.contrib.auth.models import User
from django.utils import timezone
from PIL import Image, ImageDraw

from catalog import store
from catalog.formats.files.reading import read_entries
from catalog.models import Serial
from catalog.record import Field, description, tags
from config.demo.samples import received
from issn.applications import queue
from issn.delivery import deliveries
from issn.models import Application, LedgerEntry, Publisher
from issn.models.change_requests import ChangeRequest
from issn.models.evidence import Evidence
from issn.numbers import assignment
from issn.publishers import names, serials

_PRESS, _VERLAG = "Exampleton : Sample House", "Musterstadt : Probeverlag"
_ONLINE = "4085 =u https://example.org/"


def _serial(title: str, imprint: str, *lines: str, record_type: str = "Abvz") -> Serial:
    language, country = ("ger", "DE") if imprint == _VERLAG else ("eng", "GB")
    text = "\n".join(
        [
            f"0500 {record_type}\n1100 2021\n1500 /1{language}\n1700 /1XA-{country}\n1800 q\n4000 {title}",
            *([f"4030 {imprint}"] if imprint else []),
            *lines,
            "4201 Fictitious sample.",
        ]
    )
    [entry] = read_entries(io.BytesIO(text.encode()), "pica3")
    assert entry.record
    return store.save(store.Actor.operator(), entry.record)


def _numbered(serial: Serial, days_ago: int, *, provisional: bool = False) -> Serial:
    """With an earlier date in the ledger, which gives the charts a year to show."""
    given = assignment.assign(store.Actor.operator(), serial.pk, provisional=provisional)
    LedgerEntry.objects.filter(issn=given.issn).update(at=timezone.now() - timedelta(days=days_ago))
    return given.serial


def _add_cover(title: str, **owner: Application | Serial) -> None:
    image, file = Image.new("RGB", (420, 594), "ivory"), io.BytesIO()
    ImageDraw.Draw(image).text((210, 150), title, "black", anchor="mm", font_size=24)
    image.save(file, "PNG")
    content = file.getvalue()
    digest = hashlib.sha256(content).hexdigest()
    Evidence.objects.create(
        name="cover.png", media_type="image/png", size=len(content), sha256=digest, content=content, **owner
    )


def _add_contact(publisher: Publisher | None, email: str) -> Publisher:
    assert publisher
    publisher.contacts.create(name="Editorial office", email=email)
    return publisher


def _report(serial: Serial, kind: str, text: str, new_value: str = "") -> None:
    ChangeRequest.objects.create(
        serial=serial,
        issn=description.main_issn(serial.record),
        kind=kind,
        text=text,
        new_value=new_value,
        year=timezone.localdate().year,
        email="reader@example.org",
        language="en",
    )


def load_working_day() -> None:
    """Call it after ``load_applications``, which registers the block."""
    centre = store.Actor.operator()
    kites = _numbered(_serial("Paper kite monthly", _PRESS), 240)
    balloons = _numbered(_serial("Balloon post", _PRESS), 150)
    teapots = _numbered(_serial("Chocolate teapot review", _PRESS), 150)
    online = _numbered(_serial("Wolkenkuckucksheimer Blätter", _VERLAG, _ONLINE, record_type="Obvz"), 90)
    _numbered(_serial("Schriften zur Seifenblase", _VERLAG, record_type="Advz"), 60)
    _numbered(_serial("Newsletter with no imprint", ""), 30)

    # One delivered record changes afterwards, and so is due again.
    deliveries.deliver(centre, [description.main_issn(one.record) for one in (kites, balloons, teapots)])
    teapots.refresh_from_db()
    note = Field(tags.NOTE, (("a", "Appears irregularly in hot summers."),))
    store.save(centre, teapots.record.add(note), teapots.pk, teapots.version)

    _numbered(_serial("Annals of postponement", _PRESS), 400, provisional=True)
    arrived = _numbered(_serial("Sandcastle engineering", _PRESS), 120, provisional=True)
    _add_cover(arrived.title, serial=arrived)

    press = _add_contact(serials.publisher_of(kites), "office@sample-house.example")
    _add_contact(serials.publisher_of(online), "redaktion@probeverlag.example")
    unnumbered = [_serial(title, _PRESS) for title in ("Snowman yearbook", "Rainbow almanac", "Balloon post")]
    serials.set_publisher(centre, unnumbered, press)
    duplicate = names.new_publisher("Sample House Publishing")
    duplicate.save()
    _add_contact(duplicate, "rights@sample-house.example")

    _report(kites, "publisher", "The title was sold.", "Example Press")
    _report(online, "address", "The site has moved.", "https://example.org/neu")
    _report(teapots, "ceased", "This year's last issue says farewell.")

    successor = {
        "title": "Airship post",
        "start": str(timezone.localdate().year),
        "earlier_title": balloons.title,
        "earlier_issn": description.main_issn(balloons.record),
        "place": "Exampelton",  # For the centre to correct.
    }
    application = received("Sample House Ltd", successor, email="office@sample-house.example")
    Application.objects.filter(pk=application.pk).update(created=timezone.now() - timedelta(days=9))
    _add_cover(successor["title"], application=application)
    queue.assign(application.pk, User.objects.filter(username="issn-centre").first())
    queue.add_note(centre, application.pk, "The place looks mistyped.")
