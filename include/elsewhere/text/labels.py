"""Reads the labels, such as "RETRACTED:", that publishers add when they retract, withdraw or reinstate a paper."""

import re
from functools import lru_cache
from typing import Literal, NamedTuple

Fate = Literal["retracted", "withdrawn", "reinstated", ""]

# A participle marks the paper itself, and a noun usually marks the notice.
_PARTICIPLES: dict[Fate, str] = {
    "retracted": r"retracted|r[eé]tract[eé]e?|retrac?tad[oa]|ritrattato|zur(?:[uü]|ue)ckgezogen(?:er)?|ingetrokken"
    r"|ditarik|diretraksi|geri [cç]ekil(?:di|en|mi[sş])|wycofany|отозвана?|отозванная|ретрагирован(?:а|о|ная)?"
    r"|已?撤稿|撤回済み?|撤回|철회",
    "withdrawn": r"withdrawn|removed|temporary removal|retirad[oa]|removido|retir[eé]e?|retrait|ritirato",
    "reinstated": r"reinstated",
}
_NOUNS: dict[Fate, str] = {
    "retracted": r"r[eé]tract(?:at)?ion|retrataç[aã]o|retrac?taci[oó]n|ritrattazione|retraktion|retraksi"
    r"|violation of \w+ publication principles|ретракция|отзыв статьи|撤稿声明",
    "withdrawn": r"withdrawal|removal",
    "reinstated": r"reinstatement",
}
_THING = (
    r"(?:article|paper|chapter|manuscript|publication|artigo|art[ií]culo|articolo|artikel|beitrag|makale|artykuł"
    r"|статья|論文|论文|논문)"
)
# The phrases around those words, which stand for WORD.
_PARTICIPLE_PHRASE = rf"(?:this )?(?:{_THING} ?(?:has been |was |is )?)?(?:WORD)(?: ?{_THING})?(?: by [\w ]{{3,30}}?)?"
_NOUN_PHRASE = (
    r"(?:(?:notice|statement|note|nota|aviso|avis) (?:of|de) |editorial |authors?'?s? )?(?:WORD)"
    r"(?: (?:notice|note|statement))?(?: (?:to|of|for))?"
)
# Every label contains one of these, so most titles need no other pattern.
_HINT = re.compile(
    r"r[eé]tra|withdr|remov|r[ei]tir|ritratt|ckgezog|ingetr|ditarik|geri |wycof|violation|отоз|отзыв|ретра|撤|철회"
    r"|reinstat",
    re.I,
)
_LOWER_CASE_HINT = re.compile(_HINT.pattern)
_SEPARATOR = r"(?:\s*[:：—–]|\s+-+\s|\.\s)"
_LONGEST = 2000  # characters


class Label(NamedTuple):
    """What a title's label says. A title without one has no fate."""

    title: str  # without the label
    fate: Fate = ""
    is_noun: bool = False  # "Retraction", and not "Retracted"


def _patterns(label: str, is_noun: bool) -> list[str]:
    """Returns a pattern for each place in which the label can stand, with the rest as the group `title`.

    An ordinary title can begin or end with "withdrawn", so where no bracket or colon shows a participle to be a
    label, it must be in capitals.
    """
    if is_noun:
        at_end = label
        unpunctuated = rf"(?=notice of ){label}"
    else:
        at_end = rf"(?-i:(?![^:]*[a-z])){label}"
        unpunctuated = rf"(?-i:(?=[A-Z]{{7}})){label}"
    return [
        # [Retracted] Title
        rf"\s*[\[(【*]+\s*{label}\s*[\])】*]+{_SEPARATOR}?\s*(?P<title>.*)",
        # Retracted: Title
        rf"\s*{label}(?:{_SEPARATOR}\s*|\s+(?=[“\"])|$)(?P<title>.*)",
        # Title (Retracted article. See vol. 3)
        rf"(?P<title>.+?)\s*[\[(【]\s*{label}(?:\s*[.:,].{{0,80}}| (?:in|on) .{{0,80}})?[\])】]\W*",
        # Title - RETRACTED
        rf"(?P<title>.+?){_SEPARATOR}\s*{at_end}\W*",
        # RETRACTED Title
        rf"\s*{unpunctuated}\s+(?P<title>(?-i:[A-Z0-9].*[a-z]).*)",
    ]


def _compiled(phrase: str, words: dict[Fate, str], is_noun: bool) -> list[tuple[re.Pattern[str], Fate, bool]]:
    return [
        (re.compile(pattern, re.I | re.S), fate, is_noun)
        for fate, word in words.items()
        for pattern in _patterns(phrase.replace("WORD", word), is_noun)
    ]


_LABELS = _compiled(_PARTICIPLE_PHRASE, _PARTICIPLES, is_noun=False) + _compiled(_NOUN_PHRASE, _NOUNS, is_noun=True)


def _has_hint(title: str) -> bool:
    # Every title in the snapshot comes by here, and a pattern that ignores case is several times slower.
    if title.isascii():
        return bool(_LOWER_CASE_HINT.search(title.lower()))
    return bool(_HINT.search(title))


@lru_cache(maxsize=4096)
def read_label(title: str) -> Label:
    """Splits a title into what its label says and the rest."""
    if len(title) < _LONGEST and _has_hint(title):
        for pattern, fate, is_noun in _LABELS:
            if found := pattern.fullmatch(title):
                return Label(found["title"], fate, is_noun)
    return Label(title)


def without_label(title: str) -> str:
    """Returns a paper's title without its label. A notice keeps its label, which is what tells it from the paper."""
    label = read_label(title)
    if label.is_noun or not label.title:
        return title
    return label.title
