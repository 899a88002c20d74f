"""Titles that are alike but for a word which makes them another study.

Most single words that change between two versions are synonyms, so only these kinds of swap cast doubt.
"""

import re

from elsewhere.matching.titles import Title
from elsewhere.text.titles import stem, words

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
