"""Finding a title's leading article, which does not count in filing."""

import re

# By ISO 639-2/B code. Forms that are mostly a preposition or pronoun (French "des") are left out.
_ARTICLES = {
    "cat": "el els en l' la les un una",
    "dan": "de den det en et",
    "dut": "de een het 'n 't",
    "eng": "a an the",
    "fre": "l' la le les un une",
    "fry": "de in it 't",
    "ger": "das der die ein eine",
    "gle": "an na",
    "glg": "a as o os un unha",
    "gre": "η ο οι τα το ένα ένας μια hē ho hoi ta to",
    "hun": "a az egy",
    "ice": "hin hinn hið",
    "ita": "gl' gli i il l' la le lo un un' una uno",
    "ltz": "d' de den eng",
    "nno": "dei den det ei ein eit",
    "nob": "de den det ei en et",
    "nor": "de dei den det ei ein eit en et",
    "por": "a as o os um uma",
    "rum": "o un",
    "spa": "el la las lo los un una",
    "swe": "de den det en ett",
    "wel": "y yr",
}
# Not "Die" (Die casting), "La" (La Crosse), "A" or "An" (An der Saale).
_IN_ANY_LANGUAGE = "das der eine gli het l' le les the"
# Before one of these, the word is a letter or a particle: "A to Z", "Ein und Aus".
_CONNECTIVES = {
    "eng": "and or to",
    "ger": "oder und",
    "hun": "és",
    "ita": "e",
    "por": "e ou",
}
# An article that belongs to a place name is filed.
_PLACE = re.compile(
    r"(Den Haag|El Paso|El Salvador|La Paz|La Plata|La Rochelle|Las Palmas|Las Vegas"
    r"|Le Havre|Le Mans|Los Alamos|Los Angeles)\b",
    re.IGNORECASE,
)
_APOSTROPHES = "'\N{RIGHT SINGLE QUOTATION MARK}\N{MODIFIER LETTER APOSTROPHE}"
_FIRST_WORD = re.compile(
    rf"(?P<article>\w+?[{_APOSTROPHES}]|[{_APOSTROPHES}]?\w+(?=\s))\s*(?P<rest>\S.*)", re.DOTALL
)
_STARTS_WITH_WORD = re.compile(r"""["'(\[«»„“‚‘¿¡#]*\s?\w""")
_MARK = re.compile(r"(^|\s)@")


def mark_article(title: str, language: str) -> str:
    """The title with the filing mark after its leading article, if it has one in that language.

    Where the language is empty or has no list here, only unmistakable articles count.
    """
    match = _FIRST_WORD.fullmatch(title)
    if match is None or _MARK.search(title) or _PLACE.match(title):
        return title
    article, rest = match["article"], match["rest"]
    spelling = re.sub(f"[{_APOSTROPHES}]", "'", article.lower())
    if spelling not in _ARTICLES.get(language, _IN_ANY_LANGUAGE).split():
        return title
    if _is_abbreviation(article, rest) or not _opens_a_phrase(rest, language):
        return title
    return f"{article} @{rest}"


def _is_abbreviation(word: str, rest: str) -> bool:
    """As in "UN chronique" and "A B C", but not "DER SPIEGEL"."""
    if len(word) == 1:
        return len(rest.split()[0]) == 1
    return word[1:].isupper() and not rest.isupper()


def _opens_a_phrase(rest: str, language: str) -> bool:
    connectives = _CONNECTIVES.get(language, "").split()
    return bool(_STARTS_WITH_WORD.match(rest)) and rest.split()[0].lower() not in connectives
