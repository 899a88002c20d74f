"""Titles that are alike but for a word which makes them another study.

Most single words that change between two versions are synonyms, so only these kinds of swap cast doubt.
"""

import re

from elsewhere.matching.kinds import announced_kind
from elsewhere.matching.titles import Title
from elsewhere.text.titles import fold, stem, words

# Each line is one kind of thing. Words joined by a slash mean the same.
_ALTERNATIVES = """
    mouse/mice/murine rat/rats human/humans zebrafish drosophila rabbit dog/canine cat/feline pig/porcine/swine
        sheep/ovine goat cattle/bovine/cow horse/equine chicken/broiler monkey/macaque yeast
    wheat rice maize/corn barley soybean potato tomato cotton arabidopsis sorghum
    men/male/man women/female/woman
    boys girls
    mothers/maternal fathers/paternal
    infants/neonates/newborns children/pediatric/paediatric/childhood adolescents/adolescence adults
    breast lung/pulmonary liver/hepatic/hepatocellular kidney/renal prostate colorectal/colon gastric/stomach ovarian
        pancreatic/pancreas cervical bladder thyroid
    knee hip shoulder ankle elbow wrist
    increase/raise/enhance/promote/improve/accelerate/stimulate/activate/upregulate/speed
        decrease/reduce/lower/inhibit/impair/slow/suppress/attenuate/worsen/downregulate
    positive negative
    high/higher low
    long short
    early late
    acute chronic
    urban rural
    left right
    primary secondary
    first second third fourth
    spring summer autumn winter
    north/northern south/southern east/eastern west/western
    vitro vivo
    before after
"""
_KINDS = {
    stem(word): (kind, meaning)
    for kind, line in enumerate(re.sub(r"\n {8}", " ", _ALTERNATIVES).splitlines())
    for meaning in line.split()
    for word in meaning.split("/")
}
_OPPOSITE_STARTS = (
    ("hyper", "hypo"), ("pre", "post"), ("micro", "macro"), ("inter", "intra"), ("homo", "hetero"), ("endo", "exo"),
    ("sub", "super"), ("", "un"), ("", "non"), ("", "anti"), ("", "in"), ("", "ir"), ("", "a"),
)  # fmt: skip
_NEGATIONS = frozenset({"no", "not", "non", "without", "cannot", "never", "neither", "fails", "absence", "lack"})
_PLACE = re.compile(r"\b(?:in|from|of|across) (?:the )?([A-Z][a-z]{3,})\b")
_ROMAN = {"i": "1", "ii": "2", "iii": "3", "iv": "4", "v": "5", "vi": "6", "vii": "7", "viii": "8", "ix": "9"}
_SPELT = {"one": "1", "two": "2", "three": "3", "four": "4", "five": "5", "a": "1", "b": "2", "c": "3"}
_PART = re.compile(
    r"\b(?:part|paper|volume|vol|study|phase|teil|partie|parte)\.?\s+(\d{1,2}|[ivx]{1,4}|one|two|three|four|five|[abc](?=\W*$|[:.]))\b"
    r"|[\s.:,(–—-]([ivx]{1,4})(?=\s*[.:)–—-]\s|\)?\.?$)|[.:]\s(\d)\.\s"
)
_YEAR = re.compile(r"\b(?:19|20)\d\d\b(?!-ncov)")
_MAY_CONFLICT = re.compile(r"\d|\b[ivx]{1,4}\b|\b(?:part|paper|vol|study|phase|teil|protocol|rationale|plan)")
_PROTOCOL = re.compile(
    r"\b(?:(?:study|trial|review|research) protocol|protocol (?:for|of) (?:an?|the)\b"
    r"|rationale,? (?:and |& )?(?:study )?design"
    r"|design and rationale|statistical analysis plan)|:\s*(?:a |the )?protocol\b|(?:trial|study|review)\W+protocol\W*$"
)


def _parts(title: str) -> set[str]:
    found = (next(filter(None, groups)) for groups in _PART.findall(title))
    return {_ROMAN.get(part) or _SPELT.get(part) or part for part in found}


def conflict(ours: Title, theirs: Title) -> str:
    """Why two similar titles may still be two papers, in an editor's words; empty if nothing says so."""
    a, b = fold(ours.text), fold(theirs.text)
    if a == b or not (_MAY_CONFLICT.search(f"{a} {b}") or announced_kind(ours.text)):
        return ""
    parts, other_parts = _parts(a), _parts(b)
    is_sequel = (not parts and other_parts - {"1"} - ours.numerals) or (
        not other_parts and parts - {"1"} - theirs.numerals
    )
    if (parts - other_parts and other_parts - parts) or is_sequel:
        return "" if ours.squeezed == theirs.squeezed else "it may be another part of a series"
    years, other_years = set(_YEAR.findall(a)), set(_YEAR.findall(b))
    if years - other_years and other_years - years:
        return "its title names another year"
    if bool(_PROTOCOL.search(a)) != bool(_PROTOCOL.search(b)):
        return "only one of the two is a study protocol"
    marker = announced_kind(ours.text)
    if marker and (marker != announced_kind(theirs.text) or ("reply" in ours.words) != ("reply" in theirs.words)):
        return "the manuscript may be a response to it"
    return ""


def _are_opposites(a: str, b: str) -> bool:
    if a in _KINDS and b in _KINDS:
        return _KINDS[a][0] == _KINDS[b][0] and _KINDS[a] != _KINDS[b]
    return any(
        x.startswith(start) and y == other + x[len(start) :] and len(x) - len(start) > 3
        for x, y in ((a, b), (b, a))
        for start, other in _OPPOSITE_STARTS
    )


def _places(title: Title) -> set[str]:
    """Only where capitals mean something."""
    long_words = [word for word in title.text.split()[1:] if len(word) > 3]
    if 2 * sum(word[0].isupper() for word in long_words) > len(long_words):
        return set()
    return {stem(word) for name in _PLACE.findall(title.text) for word in words(name)}


def contrast(ours: Title, theirs: Title) -> str:
    """In an editor's words; empty if nothing says so."""
    dropped, added = ours.weights.keys() - theirs.weights.keys(), theirs.weights.keys() - ours.weights.keys()
    if not (dropped or added) or max(len(dropped), len(added)) > 2 or len(ours.weights) - len(dropped) < 2:
        return ""
    if _NEGATIONS.isdisjoint(ours.words) != _NEGATIONS.isdisjoint(theirs.words):
        is_joined = any(f"non{term}" in dropped | added for term in dropped | added)  # nonlinear, and non-linear
        return "" if is_joined or ours.squeezed == theirs.squeezed else "only one of the titles has a negation"
    if any(map(str.isdigit, dropped)) and any(map(str.isdigit, added)):
        return "the titles differ in a number"
    is_swapped = any(_are_opposites(a, b) for a in dropped for b in added)
    if is_swapped or (dropped & _places(ours) and added & _places(theirs)):
        return "one telling word of the title is swapped"
    return ""
