"""The outbox and its letters."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_http_methods, require_safe

from catalog import mail
from catalog.views import parameters
from issn.access import centre_actor
from issn.letters import outbox
from issn.letters.forms import SendAgainForm
from issn.models.letters import Letter

_PAGE_SIZE = 50
_TABS = {"unsent": _("Not sent yet"), "sent": _("Sent"), "stopped": _("Stopped")}


@require_safe
def letters(request: HttpRequest) -> HttpResponse:
    centre_actor(request)
    state = parameters.choice(request.GET, "state", _TABS) or "unsent"
    found, last = outbox.page(state, parameters.optional_number(request.GET, "before"), _PAGE_SIZE)
    context = {
        "letters": found,
        "tab": state,
        "tabs": _TABS,
        "next_url": last and f"?state={state}&before={last}",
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
