"""Abstracts as running text, and when one is no evidence."""

import re
from collections import Counter
from itertools import combinations

from rapidfuzz import fuzz

from elsewhere.text.plain import plain, without_emails

_LONGEST = 6000  # characters; beyond this the paper itself was pasted in
_FEWEST_WORDS = 30  # fewer are a teaser
_NOT_PROSE = re.compile(r"<((?:\w+:)?(?:title|h[1-6]|label|caption|tex-math|annotation))\b[^<>]*>.{0,1000}?</\1>", re.S)
_UNSEEN = re.compile(r"<!--.*?(?:-->|$)|<style\b.*?(?:</style>|$)", re.S | re.I)  # comes with text pasted from Word
_BLOCK_TAG = re.compile(
    r"</?(?:\w+:)?(?:p|sec|list|list-item|li|ul|ol|abstract|(?:inline-)?graphic|fig|img"
    r"|table|tbody|thead|tr|td|th|blockquote)(?:\s+[\w:-]+\s*=[^<>]*|\s*/?)>"
)
_OPENING = re.compile(
    r"(?:\d{1,5}\s+(?=Background))?"
    r"(?:(?i:abstract|summary|synopsis|resumen|resumo|r[eé]sum[eé]|zusammenfassung|abstrak|riassunto|аннотация|摘要)"
    r"(?:\s*[:.—–-]\s*|\s+(?=[A-ZÀ-ÞА-Я])|(?<=[a-z])(?=[A-Z])|$))?"
)
_HEADING = (
    r"(?i:background|introduction|context|importance|motivation|objectives?|aims?|purpose|design|setting|participants"
    r"|patients|materials|methods?|methodology|measurements|interventions?|(?:main |key )?(?:results|findings)"
    r"|main outcomes?|measures|discussion|conclusions?|interpretation|implications|significance|relevance)"
)
_HEADINGS = re.compile(
    rf"(?:^|(?<=[.!?] ))(?:{_HEADING}(?:(?:, | and | & |/| AND ){_HEADING})* ?: ?|(?=[A-Z]{{4}}){_HEADING} (?=[A-Z]))"
)
_COPYRIGHT = re.compile(
    r"\s*(?:©|\(c\) (?:19|20)\d\d|Copyright (?:©|\(c\)|\d)|This article is protected by copyright).{0,200}$"
)
_PLACEHOLDER = re.compile(
    r"abstract (?:is )?(?:not |un)available|no abstract|(?:does not have|has no|without|in lieu of) (?:an )?abstract"
    r"|(?:article|paper|manuscript|preprint) (?:has been|was) (?:retracted|withdrawn|removed)|lorem ipsum"
    r"|authors? (?:has|have) withdrawn|a preview has been provided|(?:full text|content) is only available",
    re.I,
)
_SENTENCE_END = re.compile(r"(?<=[a-z\d)%\]$][.!?])(?<!e\.g\.)(?<!i\.e\.)(?<! al\.)(?<! vs\.)\s+(?=[A-Z(])|(?<=。)")
_ENGLISH = frozenset({"the", "of", "and", "to", "is", "that", "for", "with", "we", "are", "was", "were", "this", "by"})
_UNSPACED = re.compile("[\u0e00-\u0eff\u3040-\u30ff\u3400-\u9fff]")


def _without_title(text: str, title: str) -> str:
    """An abstract may also begin its first sentence with the title's words, and then they stay."""
    head, rest = text[: len(title)], text[len(title) :].lstrip(" .:")
    is_repeated = len(title) > 15 and fuzz.ratio(head.lower(), title.lower()) > 95 and not rest[:1].islower()
    return rest if is_repeated else text


def clean_abstract(text: str, title: str = "") -> str:
    """Without markup, headings or a repeated title. Empty for a placeholder or a teaser."""
    if "&lt;" in text:
        text = text.replace("&lt;", "<").replace("&gt;", ">")
    text = text[: 10 * _LONGEST]
    if "<" in text:
        text = _BLOCK_TAG.sub(" ", _NOT_PROSE.sub(" ", _UNSEEN.sub(" ", text)))
    text = without_emails(plain(text))[:_LONGEST].rstrip()
    text = _without_title(text, title.rstrip(". "))
    text = _without_title(text[_OPENING.match(text).end() :], title.rstrip(". "))  # type: ignore[union-attr]
    text = _HEADINGS.sub("", text[:-250] + _COPYRIGHT.sub("", text[-250:]))
    length = text.count(" ") + 1 if text.isascii() else text.count(" ") + len(_UNSPACED.findall(text)) // 2
    return "" if length < _FEWEST_WORDS or _PLACEHOLDER.search(text[:200]) else text


def sentences(abstract: str) -> list[str]:
    return list(filter(None, _SENTENCE_END.split(abstract)))


def language_signs(words: list[str]) -> frozenset[str]:
    """Two texts are in one language if they have marks in common: English, a script, or their commonest words."""
    if sum(word in _ENGLISH for word in words) > len(words) / 16:
        return frozenset({"English"})
    if sum(bool(_UNSPACED.match(word)) for word in words) > len(words) / 2:
        return frozenset({"kana" if any("\u3040" <= word[0] <= "\u30ff" for word in words) else "unspaced"})
    common = sorted(word for word, _ in Counter(word for word in words if len(word) < 5).most_common(5))
    return frozenset(f"{a} {b} {c}" for a, b, c in combinations(common, 3))
