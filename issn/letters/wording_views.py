"""The pages on which staff change the wording."""

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext
from django.views.decorators.http import require_http_methods, require_safe

from catalog.views import parameters
from issn.access import centre_actor
from issn.letters import placeholders, wording
from issn.letters.forms import WordingForm
from issn.models.letters import Letter, LetterTemplate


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
    form = WordingForm(kind, request.POST if request.method == "POST" else None, initial=shown._asdict())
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
        "placeholders": placeholders.PLACEHOLDERS[kind],
        "preview": None if form.errors else shown.filled(placeholders.sample_values(language)),
        "changed": LetterTemplate.objects.filter(kind=kind, language=language).exists(),
    }
    return render(request, "issn/letters/wording.html", context, status=422 if form.errors else 200)
