"""The passages that two texts have in common."""

import re
from typing import NamedTuple

from elsewhere.text.titles import fold

_RUN = 4  # words; shorter runs are shared by any two papers of a field
_UNSPACED = "\u0e00-\u0eff\u3040-\u30ff\u3400-\u9fff"
_WORD = re.compile(rf"[{_UNSPACED}]|[^\W{_UNSPACED}]+")


class Passage(NamedTuple):
    text: str
    is_shared: bool


def _runs(words: list[re.Match[str]]) -> list[tuple[str, ...]]:
    folded = [fold(word[0]) for word in words]
    return [tuple(folded[at : at + _RUN]) for at in range(len(folded) - _RUN + 1)]


def _shared_spans(text: str, other: str) -> list[tuple[int, int]]:
    words, known = list(_WORD.finditer(text)), set(_runs(list(_WORD.finditer(other))))
    spans: list[tuple[int, int]] = []
    for at, run in enumerate(_runs(words)):
        if run in known:
            start, end = words[at].start(), words[at + _RUN - 1].end()
            if spans and start <= spans[-1][1]:
                start = spans.pop()[0]
            spans.append((start, end))
    return spans


def passages(text: str, other: str) -> list[Passage]:
    """All of `text`, in pieces. Case, accents and punctuation make no difference, and nor does a passage's place."""
    pieces, done = [], 0
    for start, end in _shared_spans(text, other):
        pieces += [Passage(text[done:start], False), Passage(text[start:end], True)]
        done = end
    return [piece for piece in (*pieces, Passage(text[done:], False)) if piece.text]
