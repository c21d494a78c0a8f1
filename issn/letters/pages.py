"""The pages of the outbox, of one letter, and of the letters' wording."""

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_http_methods, require_safe

from catalog import mail
from catalog.web import paging, parameters
from catalog.web.parameters import posted
from issn.access import centre_actor
from issn.letters import outbox, wording
from issn.letters.forms import SendAgainForm, WordingForm
from issn.models.letters import Letter, LetterTemplate

_TABS = {"unsent": _("Not sent yet"), "sent": _("Sent"), "stopped": _("Stopped")}


@require_safe
def letters(request: HttpRequest) -> HttpResponse:
    centre_actor(request)
    state = parameters.choice(request.GET, "state", _TABS) or "unsent"
    page = paging.by_key(request, outbox.in_state(state), parameter="before", descending=True)
    context = page.context() | {
        "tab": state,
        "tabs": _TABS,
        "configured": mail.configured(),
        "mail_trouble": outbox.trouble(),
    }
    return render(request, "issn/letters/outbox.html", context)


def _act(action: str | None, letter: Letter, form: SendAgainForm, by: str) -> tuple[Letter, str]:
    match action:
        case "send" | "copy":
            queued = outbox.send_again(letter.pk, form.cleaned_data["recipient"], copy=action == "copy")
            return queued, gettext("The letter is in the outbox.")
        case "mark-sent":
            return outbox.mark_sent(letter.pk, by), gettext("The letter is marked as sent by hand.")
        case "erase":
            outbox.erase_letter(letter.pk)
            return letter, gettext("The letter's address and text were erased.")
    raise parameters.not_among("action", ["send", "copy", "mark-sent", "erase"])


@require_http_methods(["GET", "HEAD", "POST"])
def letter(request: HttpRequest, letter_id: int) -> HttpResponse:
    actor = centre_actor(request)
    found = get_object_or_404(Letter, pk=letter_id)
    action = request.POST.get("action")
    form = SendAgainForm(
        request.POST if action in {"send", "copy"} else None, initial={"recipient": found.recipient}
    )
    status = 422 if form.errors else 200
    if request.method == "POST" and not form.errors:
        try:
            changed, news = _act(action, found, form, actor.name)
        except outbox.LetterClosedError as error:
            messages.error(request, error.message.render(gettext))
            found.refresh_from_db()
            status = 409
        else:
            messages.success(request, news)
            return redirect(changed)
    context = {"letter": found, "form": form, "configured": mail.configured()}
    return render(request, "issn/letters/letter.html", context, status=status)


@require_safe
def overview(request: HttpRequest) -> HttpResponse:
    centre_actor(request)
    own = {(row.kind, row.language): row for row in LetterTemplate.objects.all()}
    rows = [(kind, [(each, own.get((kind, each))) for each in Letter.Language]) for kind in Letter.Kind]
    return render(request, "issn/letters/wordings.html", {"rows": rows, "languages": list(Letter.Language)})


@require_http_methods(["GET", "HEAD", "POST"])
def edit(request: HttpRequest, kind: str, language: str) -> HttpResponse:
    actor = centre_actor(request)
    if kind not in Letter.Kind.values or language not in Letter.Language.values:
        raise Http404
    action = parameters.choice(request.POST, "action", ["save", "preview", "reset"])
    if action == "reset":
        wording.reset(kind, language)
        messages.success(request, gettext("The default wording applies again."))
        return redirect(request.path)
    shown = wording.current(kind, language)
    form = WordingForm(kind, posted(request), initial=shown._asdict())
    if form.is_valid():
        shown = form.wording
        if action == "save":
            wording.change(kind, language, shown, actor.name)
            messages.success(request, gettext("The wording was saved. It applies to new letters."))
            return redirect(request.path)
    context = {
        "form": form,
        "kind": Letter.Kind(kind),
        "letter_language": Letter.Language(language),
        "placeholders": wording.PLACEHOLDERS[kind],
        "preview": None if form.errors else shown.filled(wording.sample_values(language)),
        "changed": LetterTemplate.objects.filter(kind=kind, language=language).exists(),
    }
    return render(request, "issn/letters/wording.html", context, status=422 if form.errors else 200)
