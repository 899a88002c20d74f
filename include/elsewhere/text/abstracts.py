"""Cleans an abstract down to its running text, and recognises one that is no evidence."""

import re
from collections import Counter
from itertools import combinations

from rapidfuzz import fuzz

from elsewhere.text.plain import plain, without_emails
from elsewhere.text.titles import UNSPACED_SCRIPTS

_LONGEST = 6000  # characters; beyond this the paper itself was pasted in
_LONGEST_WITH_MARKUP = 10 * _LONGEST
_FEWEST_WORDS = 30  # fewer are a teaser
_SHORT_TITLE = 15  # characters; so short a title may open an abstract by chance
_REPEATED_TITLE = 95  # edit ratio, out of 100
_COPYRIGHT_WITHIN = 250  # characters from the end
_PLACEHOLDER_WITHIN = 200  # characters from the start
_ENGLISH_SHARE = 1 / 16  # an English text has more than this share of its words in `_ENGLISH`
_LONGEST_SMALL_WORD = 4  # letters

# Elements that go with their content.
_NOT_PROSE = re.compile(r"<((?:\w+:)?(?:title|h[1-6]|label|caption|tex-math|annotation))\b[^<>]*>.{0,1000}?</\1>", re.S)
_UNSEEN = re.compile(r"<!--.*?(?:-->|$)|<style\b.*?(?:</style>|$)", re.S | re.I)  # comes with text pasted from Word
_BLOCK_TAG = re.compile(
    r"</?(?:\w+:)?(?:p|sec|list|list-item|li|ul|ol|abstract|(?:inline-)?graphic|fig|img"
    r"|table|tbody|thead|tr|td|th|blockquote)(?:\s+[\w:-]+\s*=[^<>]*|\s*/?)>"
)
# The word "Abstract" in several languages, or a meeting abstract's number. It also matches nothing at all.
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
# The headings of a structured abstract: "Methods and results:", or "METHODS" without a colon.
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
_UNSPACED = re.compile(f"[{UNSPACED_SCRIPTS}]")


def clean_abstract(text: str, title: str = "") -> str:
    """Returns an abstract without markup, headings or a repeated title. A placeholder or teaser gives ""."""
    text = without_emails(_without_markup(text))
    text = text[:_LONGEST].rstrip()
    title = title.rstrip(". ")
    # The title may stand before the word "Abstract" or after it.
    text = _without_title(text, title)
    text = _OPENING.sub("", text, count=1)
    text = _without_title(text, title)
    text = text[:-_COPYRIGHT_WITHIN] + _COPYRIGHT.sub("", text[-_COPYRIGHT_WITHIN:])
    text = _HEADINGS.sub("", text)
    if _word_count(text) < _FEWEST_WORDS or _PLACEHOLDER.search(text[:_PLACEHOLDER_WITHIN]):
        return ""
    return text


def _without_markup(text: str) -> str:
    if "&lt;" in text:
        text = text.replace("&lt;", "<").replace("&gt;", ">")
    text = text[:_LONGEST_WITH_MARKUP]
    if "<" in text:
        for pattern in (_UNSEEN, _NOT_PROSE, _BLOCK_TAG):
            text = pattern.sub(" ", text)
    return plain(text)


def _without_title(text: str, title: str) -> str:
    """Cuts a repeated title from the start of the text, unless its words begin a sentence that goes on."""
    head = text[: len(title)]
    rest = text[len(title) :].lstrip(" .:")
    is_repeated = len(title) > _SHORT_TITLE and fuzz.ratio(head.lower(), title.lower()) > _REPEATED_TITLE
    sentence_goes_on = rest[:1].islower()
    return rest if is_repeated and not sentence_goes_on else text


def _word_count(text: str) -> int:
    """Estimates the number of words. In a script without spaces, two characters count as one."""
    if text.isascii():
        return text.count(" ") + 1
    return text.count(" ") + len(_UNSPACED.findall(text)) // 2


def sentences(abstract: str) -> list[str]:
    return list(filter(None, _SENTENCE_END.split(abstract)))


def language_signs(words: list[str]) -> frozenset[str]:
    """Returns signs of a text's language. Two texts count as being in one language if they have a sign in common.

    The sign is English, or a script without spaces, or else any three of the text's five commonest small words.
    """
    english_words = sum(word in _ENGLISH for word in words)
    if english_words > len(words) * _ENGLISH_SHARE:
        return frozenset({"English"})
    unspaced_words = sum(bool(_UNSPACED.match(word)) for word in words)
    if unspaced_words > len(words) / 2:
        has_kana = any("\u3040" <= word[0] <= "\u30ff" for word in words)  # which tells Japanese from Chinese
        return frozenset({"kana" if has_kana else "unspaced"})
    small_words = Counter(word for word in words if len(word) <= _LONGEST_SMALL_WORD)
    commonest = sorted(word for word, _ in small_words.most_common(5))
    return frozenset(" ".join(three) for three in combinations(commonest, 3))
