"""Request bodies. Their shapes follow from the pages' forms, which also check them."""

from django import forms
from rest_framework.request import Request

from catalog.formats.json.shapes import FLAG, ID, TEXT, Shape, list_of, object_of, one_of, or_null
from catalog.web.api.inputs import body_of
from issn.applications.decisions import KINDS
from issn.applications.forms import ApplicantForm, PublicationForm
from issn.applications.submitting import MOST_PUBLICATIONS
from issn.models.applications import Publication
from issn.numbers.api.bodies import cleaned


def shape_of(form: type[forms.Form], **members: Shape) -> Shape:
    required = [name for name, field in form.base_fields.items() if field.required]
    return object_of(dict.fromkeys(form.base_fields, TEXT) | members, dict.fromkeys([*required, *members]))


APPLICATION = shape_of(
    ApplicantForm,
    publications=list_of(
        shape_of(PublicationForm, medium=one_of(Publication.Medium.values)), MOST_PUBLICATIONS
    )
    | {"minItems": 1},
)
_EDITION = {"key_title": TEXT, "qualifier": TEXT, "serial": or_null(ID)}
_DECISION = {
    "id": ID,
    "title": TEXT,
    "kind": one_of(KINDS),
    "provisional": FLAG,
    "earlier_serial": or_null(ID),
    "other_edition_serial": or_null(ID),
    "left_out": TEXT,
    **{f"{medium}_{name}": shape for medium in ("print", "online") for name, shape in _EDITION.items()},
}
APPROVAL = object_of({"publications": list_of(object_of(_DECISION, ["id"]), MOST_PUBLICATIONS)})


def text(request: Request, form_class: type[forms.Form]) -> str:
    """The value of a form with one field."""
    [value] = cleaned(form_class(body_of(request, shape_of(form_class)))).values()
    return value
