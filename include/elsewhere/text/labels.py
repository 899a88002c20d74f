"""The labels that publishers put before or after a title when they retract or withdraw a paper."""

import re
from functools import lru_cache
from typing import Literal, NamedTuple

Fate = Literal["retracted", "withdrawn", ""]

# A participle marks the paper itself, and a noun usually marks the notice.
_PARTICIPLES: dict[Fate, str] = {
    "retracted": r"retracted|r[eé]tract[eé]e?|retrac?tad[oa]|ritrattato|zur(?:[uü]|ue)ckgezogen(?:er)?|ingetrokken"
    r"|ditarik|diretraksi|geri [cç]ekil(?:di|en|mi[sş])|wycofany|отозвана?|отозванная|ретрагирован(?:а|о|ная)?"
    r"|已?撤稿|撤回済み?|撤回|철회",
    "withdrawn": r"withdrawn|removed|temporary removal|retirad[oa]|removido|retir[eé]e?|retrait|ritirato",
}
_NOUNS: dict[Fate, str] = {
    "retracted": r"r[eé]tract(?:at)?ion|retrataç[aã]o|retrac?taci[oó]n|ritrattazione|retraktion|retraksi"
    r"|violation of \w+ publication principles|ретракция|отзыв статьи|撤稿声明",
    "withdrawn": r"withdrawal|removal",
}
_THING = (
    r"(?:article|paper|chapter|manuscript|publication|artigo|art[ií]culo|articolo|artikel|beitrag|makale|artykuł"
    r"|статья|論文|论文|논문)"
)
_FORMS = {
    False: rf"(?:this )?(?:{_THING} ?(?:has been |was |is )?)?(?:WORD)(?: ?{_THING})?(?: by [\w ]{{3,30}}?)?",
    True: r"(?:(?:notice|statement|note|nota|aviso|avis) (?:of|de) |editorial |authors?'?s? )?(?:WORD)"
    r"(?: (?:notice|note|statement))?(?: (?:to|of|for))?",
}
_HINT = re.compile(
    r"r[eé]tra|withdr|remov|r[ei]tir|ritratt|ckgezog|ingetr|ditarik|geri |wycof|violation|отоз|отзыв|ретра|撤|철회",
    re.I,
)
_LOWER_CASE_HINT = re.compile(_HINT.pattern)
_SEPARATOR = r"(?:\s*[:：—–]|\s+-+\s|\.\s)"


class Label(NamedTuple):
    title: str  # without it
    fate: Fate = ""
    is_noun: bool = False


def _patterns(label: str, is_noun: bool) -> list[str]:
    """Without brackets, a word at the end or with nothing after it is a label only in capitals."""
    capitals = r"(?-i:(?![^:]*[a-z]))"
    patterns = [
        rf"\s*[\[(【*]+\s*{label}\s*[\])】*]+{_SEPARATOR}?\s*(?P<title>.*)",
        rf"\s*{label}(?:{_SEPARATOR}\s*|\s+(?=[“\"])|$)(?P<title>.*)",
        rf"(?P<title>.+?)\s*[\[(【]\s*{label}(?:\s*[.:,].{{0,80}}| (?:in|on) .{{0,80}})?[\])】]\W*",
        rf"(?P<title>.+?){_SEPARATOR}\s*{'' if is_noun else capitals}{label}\W*",
    ]
    bare = rf"(?=notice of ){label}" if is_noun else rf"(?-i:(?=[A-Z]{{7}})){label}"
    return [*patterns, rf"\s*{bare}\s+(?P<title>(?-i:[A-Z0-9].*[a-z]).*)"]


_LABELS = [
    (re.compile(pattern, re.I | re.S), fate, is_noun)
    for is_noun, words in ((False, _PARTICIPLES), (True, _NOUNS))
    for fate, word in words.items()
    for pattern in _patterns(_FORMS[is_noun].replace("WORD", word), is_noun)
]


def _has_hint(title: str) -> bool:
    """Every title in the snapshot comes by here, and a pattern that ignores case is several times slower."""
    return bool(_LOWER_CASE_HINT.search(title.lower()) if title.isascii() else _HINT.search(title))


@lru_cache(maxsize=4096)
def read_label(title: str) -> Label:
    if len(title) < 2000 and _has_hint(title):
        for pattern, fate, is_noun in _LABELS:
            if found := pattern.fullmatch(title):
                return Label(found["title"], fate, is_noun)
    return Label(title)


def without_label(title: str) -> str:
    """A notice keeps its label, which is what tells it from the paper."""
    label = read_label(title)
    return title if label.is_noun else label.title or title
