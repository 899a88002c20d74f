"""Finds the passages that two texts have in common, so that a person can see them side by side."""

import re
from typing import NamedTuple

from elsewhere.text.titles import UNSPACED_SCRIPTS, fold

_RUN = 4  # words; shorter runs are shared by any two papers of a field
_WORD = re.compile(rf"[{UNSPACED_SCRIPTS}]|[^\W{UNSPACED_SCRIPTS}]+")  # where there are no spaces, one character


class Passage(NamedTuple):
    text: str
    is_shared: bool


def _runs(words: list[re.Match[str]]) -> list[tuple[str, ...]]:
    folded = [fold(word[0]) for word in words]
    return [tuple(folded[at : at + _RUN]) for at in range(len(folded) - _RUN + 1)]


def _shared_spans(text: str, other: str) -> list[tuple[int, int]]:
    """Returns the start and end, in `text`, of each stretch of words that the other text has too."""
    words = list(_WORD.finditer(text))
    other_runs = set(_runs(list(_WORD.finditer(other))))
    spans: list[tuple[int, int]] = []
    for at, run in enumerate(_runs(words)):
        if run not in other_runs:
            continue
        start = words[at].start()
        end = words[at + _RUN - 1].end()
        if spans and start <= spans[-1][1]:  # it overlaps the last span, and so extends it
            start, _ = spans.pop()
        spans.append((start, end))
    return spans


def passages(text: str, other: str) -> list[Passage]:
    """Cuts all of `text` into the pieces that the other text has too, and those between them.

    Case, accents and punctuation make no difference, and nor does a passage's place.
    """
    pieces = []
    done = 0
    for start, end in _shared_spans(text, other):
        pieces.append(Passage(text[done:start], is_shared=False))
        pieces.append(Passage(text[start:end], is_shared=True))
        done = end
    pieces.append(Passage(text[done:], is_shared=False))
    return [piece for piece in pieces if piece.text]
