"""Finds reasons why two titles that are much alike may still belong to two papers.

`conflict` looks for another part, year or sort of paper, and `contrast` for one changed word that makes another
study. Most single words that change between two versions are synonyms, so only the listed kinds of swap cast doubt.
These are rules and not features, so that no retraining unlearns them.
"""

import re
from typing import NamedTuple

from elsewhere.matching.kinds import announced_kind
from elsewhere.matching.titles import Title
from elsewhere.text.titles import fold, stem, words

# Each line lists the alternatives of one topic, and goes on where the next is indented further.
# Words joined by a slash mean the same.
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
_OPPOSITE_PREFIXES = (
    ("hyper", "hypo"), ("pre", "post"), ("micro", "macro"), ("inter", "intra"), ("homo", "hetero"), ("endo", "exo"),
    ("sub", "super"), ("", "un"), ("", "non"), ("", "anti"), ("", "in"), ("", "ir"), ("", "a"),
)  # fmt: skip
_SHORT_WORD = 3  # letters
_MOST_CHANGED_TERMS = 2  # on either side; titles that differ in more were reworded
_FEWEST_KEPT_TERMS = 2
_NEGATIONS = frozenset({"no", "not", "non", "without", "cannot", "never", "neither", "fails", "absence", "lack"})
_PLACE = re.compile(r"\b(?:in|from|of|across) (?:the )?([A-Z][a-z]{3,})\b")

_ROMAN = {"i": "1", "ii": "2", "iii": "3", "iv": "4", "v": "5", "vi": "6", "vii": "7", "viii": "8", "ix": "9"}
_SPELT = {"one": "1", "two": "2", "three": "3", "four": "4", "five": "5", "a": "1", "b": "2", "c": "3"}
# The number in "Part 2", in "… II: Trials" or in "…. 2. Trials". Each form has a group of its own.
_PART = re.compile(
    r"\b(?:part|paper|volume|vol|study|phase|teil|partie|parte)\.?\s+(\d{1,2}|[ivx]{1,4}|one|two|three|four|five|[abc](?=\W*$|[:.]))\b"
    r"|[\s.:,(–—-]([ivx]{1,4})(?=\s*[.:)–—-]\s|\)?\.?$)|[.:]\s(\d)\.\s"
)
_YEAR = re.compile(r"\b(?:19|20)\d\d\b(?!-ncov)")
# A quick test, without which none of the slower patterns needs to be tried.
_MAY_CONFLICT = re.compile(r"\d|\b[ivx]{1,4}\b|\b(?:part|paper|vol|study|phase|teil|protocol|rationale|plan)")
_PROTOCOL = re.compile(
    r"\b(?:(?:study|trial|review|research) protocol|protocol (?:for|of) (?:an?|the)\b"
    r"|rationale,? (?:and |& )?(?:study )?design"
    r"|design and rationale|statistical analysis plan)|:\s*(?:a |the )?protocol\b|(?:trial|study|review)\W+protocol\W*$"
)
# The reports that one study gives besides its main one. A title that alone names one of them is not the other paper.
_OTHER_REPORTS = {
    "a pilot or feasibility study": r"\b(?:pilot|feasibility) (?:\w+[ ,-]+){0,4}?(?:study|trial|rct|project)\b"
    r"|\ba pilot\b",
    "an interim report": r"\binterim\b"
    r"|\b(?:preliminary|early|initial|baseline) (?:report|analysis|results?|findings|data)\b",
    "a follow-up": r"\bfollow[ -]?up\b|\bextension (?:study|trial|phase)\b|\bopen.label extension\b"
    r"|\b(?:long(?:er)?.term|\w+[ -](?:year|month)s?) (?:results|outcomes)\b",
    "an update": r"\ban update\b|\bupdated\b|[:(]\s*(?:\d{4} )?update\b|\bupdate\W*$|\brevisited\b",
    "a secondary analysis": r"\b(?:post.?hoc|secondary|sub-?group|exploratory|ancillary) (?:\w+ )?analys[ie]s\b"
    r"|\bsub-?(?:study|analysis)\b|\bre-?analysis\b",
    "an economic evaluation": r"\bcost.(?:effectiveness|utility|benefit)\b|\b(?:economic|process) evaluation\b",
}
_OTHER_REPORT_PATTERNS = {name: re.compile(pattern) for name, pattern in _OTHER_REPORTS.items()}
_ANY_OTHER_REPORT = re.compile("|".join(_OTHER_REPORTS.values()))


class _Alternative(NamedTuple):
    topic: int  # its line in `_ALTERNATIVES`
    meaning: str  # the word with its synonyms


def _alternatives_by_term() -> dict[str, _Alternative]:
    lines = re.sub(r"\n {8}", " ", _ALTERNATIVES).splitlines()
    return {
        stem(word): _Alternative(topic, meaning)
        for topic, line in enumerate(lines)
        for meaning in line.split()
        for word in meaning.split("/")
    }


_ALTERNATIVE_OF = _alternatives_by_term()


def conflict(ours: Title, theirs: Title) -> str:
    """Returns why the work may be another part, year or sort of paper, in an editor's words; or "" if it is not."""
    our_text = fold(ours.text)
    their_text = fold(theirs.text)
    if our_text == their_text:
        return ""
    if report := _report_named_by_one(our_text, their_text):
        return f"only one of the two is {report}"
    if not _MAY_CONFLICT.search(f"{our_text} {their_text}") and not announced_kind(ours.text):
        return ""

    if _are_other_parts(ours, _part_numbers(our_text), theirs, _part_numbers(their_text)):
        differ_only_in_punctuation = ours.squeezed == theirs.squeezed
        return "" if differ_only_in_punctuation else "it may be another part of a series"
    if _each_has_its_own(set(_YEAR.findall(our_text)), set(_YEAR.findall(their_text))):
        return "its title names another year"
    if bool(_PROTOCOL.search(our_text)) != bool(_PROTOCOL.search(their_text)):
        return "only one of the two is a study protocol"
    if _may_be_response(ours, theirs):
        return "the manuscript may be a response to it"
    return ""


def _report_named_by_one(our_text: str, their_text: str) -> str:
    """Returns the kind of report, such as a pilot or a follow-up, that only one of two titles says it is."""
    if not (_ANY_OTHER_REPORT.search(our_text) or _ANY_OTHER_REPORT.search(their_text)):
        return ""
    for name, pattern in _OTHER_REPORT_PATTERNS.items():
        if bool(pattern.search(our_text)) != bool(pattern.search(their_text)):
            return name
    return ""


def _each_has_its_own(ours: set[str], theirs: set[str]) -> bool:
    return bool(ours - theirs and theirs - ours)


def _part_numbers(folded_title: str) -> set[str]:
    """Returns the numbers, in digits, by which a title places itself in a series."""
    written = ("".join(groups) for groups in _PART.findall(folded_title))
    return {_ROMAN.get(number) or _SPELT.get(number) or number for number in written}


def _are_other_parts(ours: Title, our_parts: set[str], theirs: Title, their_parts: set[str]) -> bool:
    if not our_parts:
        return _is_sequel(their_parts, ours)
    if not their_parts:
        return _is_sequel(our_parts, theirs)
    return _each_has_its_own(our_parts, their_parts)


def _is_sequel(parts: set[str], unnumbered: Title) -> bool:
    """Returns whether these parts follow a title that names none. That may be part 1, or have the number elsewhere."""
    return bool(parts - {"1"} - unnumbered.numerals)


def _may_be_response(ours: Title, theirs: Title) -> bool:
    """Returns whether our title announces a comment, reply or the like, and theirs does not announce the same."""
    our_kind = announced_kind(ours.text)
    if not our_kind:
        return False
    # A comment and the reply to it are of one kind, and only the word tells them apart.
    return our_kind != announced_kind(theirs.text) or ("reply" in ours.words) != ("reply" in theirs.words)


def contrast(ours: Title, theirs: Title) -> str:
    """Returns how a word or two make the work another study, in an editor's words; or "" if they do not."""
    dropped = ours.weights.keys() - theirs.weights.keys()
    added = theirs.weights.keys() - ours.weights.keys()
    changed_count = max(len(dropped), len(added))
    kept_count = len(ours.weights) - len(dropped)
    if not 0 < changed_count <= _MOST_CHANGED_TERMS or kept_count < _FEWEST_KEPT_TERMS:
        return ""

    if _has_negation(ours) != _has_negation(theirs):
        changed = dropped | added
        is_joined = any(f"non{term}" in changed for term in changed)  # nonlinear, and non-linear
        return "" if is_joined or ours.squeezed == theirs.squeezed else "only one of the titles has a negation"
    if any(map(str.isdigit, dropped)) and any(map(str.isdigit, added)):
        return "the titles differ in a number"
    has_opposite = any(_are_opposites(old, new) for old in dropped for new in added)
    if has_opposite or (dropped & _places(ours) and added & _places(theirs)):
        return "one telling word of the title is swapped"
    return ""


def _has_negation(title: Title) -> bool:
    return not _NEGATIONS.isdisjoint(title.words)


def _are_opposites(a: str, b: str) -> bool:
    """Returns whether two terms are alternatives, like mice and rats, or have opposite prefixes on one root."""
    if a in _ALTERNATIVE_OF and b in _ALTERNATIVE_OF:
        one = _ALTERNATIVE_OF[a]
        other = _ALTERNATIVE_OF[b]
        return one.topic == other.topic and one.meaning != other.meaning
    return _turns_into(a, b) or _turns_into(b, a)


def _turns_into(term: str, other: str) -> bool:
    """Returns whether the opposite prefix turns a term into the other, as hypertension into hypotension."""
    for prefix, opposite in _OPPOSITE_PREFIXES:
        if term.startswith(prefix):
            root = term.removeprefix(prefix)
            if len(root) > _SHORT_WORD and other == opposite + root:
                return True
    return False


def _places(title: Title) -> set[str]:
    """Returns the terms that seem to name a place, as in "in Kenya". A title in Title Case gives none away."""
    long_words = [word for word in title.text.split()[1:] if len(word) > _SHORT_WORD]
    capitalised = sum(word[0].isupper() for word in long_words)
    if capitalised > len(long_words) / 2:
        return set()
    return {stem(word) for name in _PLACE.findall(title.text) for word in words(name)}
