"""The German catalogue is complete and fits the source. `make messages` lists what is left to translate."""

import ast
import re
from html.parser import HTMLParser
from importlib import import_module

import pytest
from django.template.base import Lexer, TokenType
from django.urls import reverse
from django.utils import translation

from catalog.record.messages import ExplainedError, Message, counted
from catalog.record.rules import Rule
from config import translations

_PLACEHOLDER = re.compile(r"%\(\w+\)[sd]|%[sd%]|\{\w*\}")
_SAME_IN_GERMAN = {
    "API",
    "CSV",
    "GND",
    "ISSN",
    "ISSN-L",
    "JSON",
    "Keytitle",
    "MARC",
    "PICA",
    "PICA3",
    "ZDB-ID",
}
_SAME_IN_GERMAN |= {"Lohnbüro", "ads"}  # The home page's example searches.
_SHOWN_ATTRIBUTES = {"alt", "aria-label", "aria-description", "label", "placeholder", "title"}
_VERBATIM_ELEMENTS = {"code", "kbd"}


def _by_key(catalogue):
    return {(entry.context, entry.id): entry for entry in catalogue if entry.id}


@pytest.fixture(scope="module")
def source():
    return _by_key(translations.marked_strings())


@pytest.fixture(scope="module")
def german():
    return _by_key(translations.read())


def _pairs(german):
    for entry in filter(translations.is_translated, german.values()):
        if entry.pluralizable:
            yield from zip(entry.id, entry.string, strict=True)
        else:
            yield entry.id, entry.string


class _Text(HTMLParser):
    def __init__(self):
        super().__init__()
        self.pieces, self.verbatim = [], False

    def handle_starttag(self, tag, attrs):
        self.verbatim = tag in _VERBATIM_ELEMENTS
        self.pieces += [value for name, value in attrs if name in _SHOWN_ATTRIBUTES and value]

    def handle_endtag(self, tag):
        self.verbatim = False

    def handle_data(self, data):
        if not self.verbatim:
            self.pieces.append(data)


def _unmarked_words(template):
    markup, skipping = [], False
    # An element may have a variable for its name, and the admin has a block of class names.
    template = re.sub(r"(?<=<){{.*?}}|{% block bodyclass %}.*", "ISSN", template)
    for token in Lexer(template).tokenize():
        if token.token_type == TokenType.BLOCK:
            name = token.contents.split()[0]
            if name.removeprefix("end") in {"blocktranslate", "comment"}:
                skipping = not name.startswith("end")
        markup.append(token.contents if token.token_type == TokenType.TEXT and not skipping else " ")
    text = _Text()
    text.feed("".join(markup))
    text.close()
    return [
        word for word in re.findall(r"[^\W\d_][\w-]*\w", " ".join(text.pieces)) if word not in _SAME_IN_GERMAN
    ]


def test_every_marked_string_is_translated(source, german):
    assert [key for key in source if key not in german or not translations.is_translated(german[key])] == []


def test_no_entry_is_obsolete(source, german):
    assert [key for key in german if key not in source] == []
    assert not translations.read().obsolete


def test_placeholders_are_kept(german):
    def placeholders(text):
        return set(_PLACEHOLDER.findall(text)), "%" in _PLACEHOLDER.sub("", text)

    assert [pair for pair in _pairs(german) if placeholders(pair[0]) != placeholders(pair[1])] == []


def test_quotation_marks_are_german(german):
    assert [text for _, text in _pairs(german) if "”" in text or text.count("„") != text.count("“")] == []


def test_templates_mark_all_their_text():
    found = {path: _unmarked_words(path.read_text("utf-8")) for path in translations.sources(".html")}
    assert {str(path.relative_to(translations.ROOT)): words for path, words in found.items() if words} == {}


def _literal_messages(path):
    """The sentences that a module passes to a Message, Rule or ExplainedError as plain strings."""
    for call in ast.walk(ast.parse(path.read_bytes())):
        if isinstance(call, ast.Call) and re.fullmatch(
            r"Message|Rule|\w+Error", getattr(call.func, "id", "")
        ):
            texts = [str(part.value) for part in call.args if isinstance(part, ast.Constant)]
            if sentences := [text for text in texts if re.search(r"\w \w", text)]:
                module = import_module(".".join(path.relative_to(translations.ROOT).with_suffix("").parts))
                if issubclass(getattr(module, call.func.id, object), Message | Rule | ExplainedError):
                    yield from sentences


def test_messages_of_errors_and_rules_are_marked(source):
    texts = [text for path in translations.sources(".py") for text in _literal_messages(path)]
    assert [text for text in texts if (None, text) not in source] == []


@pytest.mark.parametrize(("language", "shown"), [("en", "2,005,000"), ("de", "2.005.000")])
def test_counts_in_messages_follow_the_language(language, shown):
    with translation.override(language):
        assert counted(2_005_000).render(translation.gettext) == shown


def test_unmarked_text_is_noticed():
    template = """<a title="Open" class="x">{% translate "Save" %} {{ n }} ISSN now</a>
        {% blocktranslate %}Marked{% endblocktranslate %}{# Why #}"""
    assert _unmarked_words(template) == ["Open", "now"]


def test_every_way_of_marking_is_found(source):
    assert (None, "ISSN of the parallel edition") in source
    assert (None, ("field %(tags)s", "fields %(tags)s")) in source
    assert '_("j F")' in translations.template_as_python('{% translate "a" as b %}{{ b }}{% now _("j F") %}')


def test_the_browser_chooses_the_language_and_the_switch_overrides_it(client, db):
    client.defaults["HTTP_ACCEPT_LANGUAGE"] = "de-AT,de;q=0.9,en;q=0.5"
    assert "Zum Inhalt springen" in client.get("/").text
    client.post(reverse("set_language"), {"language": "en"})
    assert "Skip to content" in client.get("/").text


def test_the_api_answers_in_german(client, db):
    response = client.get("/api/v1/issn/none", headers={"Accept-Language": "de"})
    assert response.json()["detail"].startswith("Das ist keine ISSN.")
