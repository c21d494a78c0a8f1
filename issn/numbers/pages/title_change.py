"""The page for a title change, merger or split: a form, a detour to the picker, and a preview."""

from collections.abc import Iterator
from typing import NamedTuple
from urllib.parse import urlencode

from django import forms
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from catalog import store
from catalog.models import Serial
from catalog.record import codes, description, record_type
from catalog.web import parameters
from catalog.web.pages.actions import announce, pick_serial
from issn.numbers import succession, succession_plan
from issn.numbers.pages.actions import centre_action
from issn.numbers.pages.forms import KeyTitleForm, NumberForm, year_field
from issn.numbers.succession_plan import MOST_TITLES, Succession, Successor

#: The parameters that list the further old titles, and the successors that exist.
_SIDES = ("earlier", "existing")
_ROW_FIELDS = ("title", "key_title", "qualifier", "media")


class OldTitle(NamedTuple):
    serial: Serial
    continuing: forms.BoundField
    #: Its other editions, each with the box that leaves it out.
    editions: list[forms.BoundField]


def _picked(state: QueryDict, side: str) -> list[Serial]:
    """A serial that was deleted meanwhile stays listed, so that the refusal can name it."""
    given = [QueryDict(urlencode({side: value})) for value in state.getlist(side)[:MOST_TITLES]]
    ids = dict.fromkeys(parameters.number(one, side) for one in given)
    found = Serial.objects.in_bulk(list(ids))
    return [found[pk] for pk in ids if pk in found]


class TitleChangeForm(NumberForm):
    year = year_field(_("First year of the new title"), required=True)
    last_year = year_field(_("Last year of the old title"), _("If left empty, the year before."))

    def __init__(self, serial: Serial, state: QueryDict, *, bound: bool) -> None:
        """``state`` is what has been typed and picked so far. It decides which fields there are."""
        super().__init__(serial, state if bound else None)
        if not bound:
            self.initial = {**state.dict(), **self.initial}
        # The preview's digest covers every version.
        del self.fields["version"]
        self.earlier = [serial, *(one for one in _picked(state, "earlier") if one != serial)]
        self.existing = _picked(state, "existing")
        self.row_count = parameters.optional_number(state, "rows", least=1, most=MOST_TITLES) or 1
        self.clash: succession_plan.SuccessorClashError | None = None
        self.clash_row = 0
        self.editions: dict[Serial, list[Serial]] = {}
        listed = set(self.earlier)
        for old in self.earlier:
            self.editions[old] = [one for one in succession_plan.other_media(old) if one not in listed]
            listed.update(self.editions[old])
            self._add_boxes(old)
        letters = {record_type.code(one.record)[:1].upper() for one in listed}
        media = [
            (name, gettext(codes.MEDIA[key])) for key, name in record_type.MEDIA.items() if key in letters
        ]
        for row in range(self.row_count):
            self._add_row(row, media)

    def _add_boxes(self, old: Serial) -> None:
        self.fields[f"continuing_{old.pk}"] = forms.BooleanField(
            label=_("This title goes on, and gives up only a part"), required=False
        )
        for one in self.editions[old]:
            medium = codes.MEDIA.get(record_type.code(one.record)[:1].upper())
            named = (one.full_title, medium and gettext(medium), description.main_issn(one.record))
            self.fields[f"leave_out_{one.pk}"] = forms.BooleanField(
                label=gettext("Leave out its edition %(edition)s")
                % {"edition": ", ".join(filter(None, named))},
                required=False,
            )

    def _add_row(self, row: int, media: list[tuple[str, str]]) -> None:
        self.fields[f"title_{row}"] = forms.CharField(label=_("New title"), required=False)
        for name in ("key_title", "qualifier"):
            model = KeyTitleForm.base_fields[name]
            self.fields[f"{name}_{row}"] = forms.CharField(
                label=model.label, help_text=model.help_text, required=False
            )
        if len(media) > 1:
            self.fields[f"media_{row}"] = forms.ChoiceField(
                label=_("Appears in"),
                required=False,
                choices=[("", _("All media of the old titles")), *media],
            )

    def old_titles(self) -> Iterator[OldTitle]:
        for old, editions in self.editions.items():
            yield OldTitle(
                old, self[f"continuing_{old.pk}"], [self[f"leave_out_{one.pk}"] for one in editions]
            )

    def rows(self) -> Iterator[dict[str, forms.BoundField]]:
        for row in range(self.row_count):
            yield {name: self[f"{name}_{row}"] for name in _ROW_FIELDS if f"{name}_{row}" in self.fields}

    def _filled_rows(self) -> list[int]:
        """An empty row is ignored, unless there would be no successor."""
        data = self.cleaned_data
        rows = [
            row for row in range(self.row_count) if any(data[f"{name}_{row}"] for name in _ROW_FIELDS[:3])
        ]
        return rows or ([] if self.existing else [0])

    def asked(self) -> Succession:
        data = self.cleaned_data
        new = [
            Successor(
                data[f"title_{row}"],
                data[f"key_title_{row}"],
                data[f"qualifier_{row}"],
                [data[f"media_{row}"]] if data.get(f"media_{row}") else (),
            )
            for row in self._filled_rows()
        ]
        return Succession(
            [old.pk for old in self.earlier],
            [*new, *(Successor(id=one.pk) for one in self.existing)],
            data["year"],
            data["last_year"],
            continuing=[old.pk for old in self.earlier if data[f"continuing_{old.pk}"]],
            leave_out=[
                one.pk for some in self.editions.values() for one in some if data[f"leave_out_{one.pk}"]
            ],
            provisional=data["provisional"],
        )

    def refuse(self, refusal: store.RefusedError) -> None:
        rows = self._filled_rows()
        if isinstance(refusal, succession_plan.SuccessorClashError):
            self.clash, self.clash_row = refusal, rows[refusal.position]
            self.refusal_fields = {type(refusal): f"key_title_{self.clash_row}"}
        in_rows = {f"to[{at}].{name}": f"{name}_{row}" for at, row in enumerate(rows) for name in _ROW_FIELDS}
        if field := in_rows.get(getattr(refusal, "parameter", "")):
            vars(refusal)["parameter"] = field
        super().refuse(refusal)


def _pairs(state: QueryDict) -> list[tuple[str, str]]:
    """What a detour to the picker must bring back."""
    passing = ("csrfmiddlewaretoken", "idempotency_key", "digest", "find")
    return [(name, value) for name, some in state.lists() for value in some if value and name not in passing]


def _rearranged(state: QueryDict) -> QueryDict | None:
    """The state after the picker's choice, or a button that only changes the form. None for any other."""
    state = state.copy()
    if "other" in state:
        state.appendlist(parameters.choice(state, "pick", _SIDES), state.get("other", ""))
    elif "drop" in state:
        for side in _SIDES:
            state.setlist(side, [pk for pk in state.getlist(side) if pk != state["drop"]])
    elif "add_row" in state:
        state["rows"] = str(min(parameters.number(state, "rows") + 1, MOST_TITLES))
    elif "use_qualifier" in state:
        state[f"qualifier_{parameters.number(state, 'clash_row')}"] = state.get("use_qualifier", "")
    else:
        return None
    return state


def _saved(request: HttpRequest, report: succession.Report) -> HttpResponse:
    numbers = [entry.issn for entry in report.later if entry.created]
    if numbers:
        text = gettext("The titles are linked. Newly assigned: ISSN %(issns)s.") % {
            "issns": ", ".join(numbers)
        }
    else:
        text = gettext("The titles are linked. No new ISSN was needed.")
    serial = report.later[0].serial
    serial.new_findings = report.findings
    announce(request, text, serial)
    return redirect(serial.get_absolute_url())


@centre_action
def change_title(request: HttpRequest, actor: store.Actor, serial: Serial) -> HttpResponse:
    posted = parameters.posted(request)
    state = request.GET if posted is None else posted
    rearranged = _rearranged(state)
    if rearranged is None and "pick" in state:
        if posted is not None:
            return redirect(f"{request.path}?{urlencode(_pairs(state))}")
        parameters.choice(state, "pick", _SIDES)
        return pick_serial(request, "issn/actions/title_change_find.html", serial, (), _pairs(state))
    form = TitleChangeForm(serial, rearranged or state, bound=posted is not None and rearranged is None)
    preview = None
    if form.is_valid():
        asked, key = form.asked(), form.cleaned_data["idempotency_key"]
        form.http_status = 200
        with form.catching_refusal():
            try:
                if "save" in state and (digest := state.get("digest")):
                    report = succession.carry_out(actor, asked, digest=digest, idempotency_key=key)
                    return _saved(request, report)
            except succession.OutdatedPreviewError as outdated:
                form.refuse(outdated)
            preview = succession.carry_out(actor, asked, dry_run=True)
    return form.page(request, "issn/actions/title_change.html", preview=preview, most=MOST_TITLES)
