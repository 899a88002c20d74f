"""Works out what a decision phrase means from its words, where no vocabulary lists the whole phrase.

"Reject after review" is a rejection, but "Recommend reject", "Reviewer declined" and "Rejection rescinded" are not. A
phrase that leaves any doubt is UNKNOWN, so that the user is asked about it.

The patterns are for lower case without accents, in English, Spanish, Portuguese, German, French and Indonesian.
"""

import re
from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

from elsewhere.text.plain import plain
from elsewhere.text.titles import fold

UNKNOWN = "unknown"
CLOSED = "closed"  # something was decided, and another column may say what
_LONGEST_DECISION = 16  # words; anything longer is a comment


class Meaning(NamedTuple):
    decision: str  # rejected, accepted, withdrawn, open, or one of the two above
    stage: str = ""  # desk or reviewed


def _any(*alternatives: str) -> str:
    """Returns a pattern that matches any of the alternatives as whole words.

    Each argument holds several alternatives with spaces between them. Within an alternative, `_` stands for a space.
    """
    patterns = " ".join(alternatives).split()
    either = "|".join(patterns).replace("_", " ")
    return rf"\b(?:{either})\b"


_REJECT = _any(
    r"(?:desk|ed|auto)?reject(?:ed|ion|s)? rej declined? refused? refusal denied turned_down",
    r"rechaz\w+ rejeit\w+ rejeicao recusad[oa] recusar? abgelehnt ablehn\w+ zuruckgewiesen",
    r"refus refusee refuser rejet rejetee? rejeter (?:di)?tolak penolakan",
)
_ACCEPT = _any(
    r"accept(?:ed|ance|able)? accepte[er]? acceptation acepta(?:d[oa]|r|cion|ble) aceit(?:[oae]|ar|acao) aprovad[oa]",
    r"angenommen annehmen annahme akzeptiert (?:di)?terima",
)
_NOT = _any("not non no cannot can_t nao nicht pas tidak")
_FIT = _any(r"suitable suited appropriate selected publishable publicable publicavel retenue? geeignet")
# A rejection in other words: "cannot be accepted", "not suitable", "out of scope".
_REFUSED = rf"{_NOT} (?:be |been |ete |dapat )?(?:{_ACCEPT}|{_FIT})|" + _any(
    "unacceptable unsuitable inappropriate out(?:side)?_(?:of_)?(?:the_)?scope"
)
_WITHDRAW = _any(r"withdraw\w* withdrew retirad[oa] retiree? zuruckgezogen ditarik")
_TRANSFER = _any(r"transfer(?:red)? transferid[oa] transferee? cascaded?")
_REVISE = _any(
    r"revis(?:e|ed|ions?|iones|oes|i) re_?submi\w+ corrections? correcciones correcoes changes modifications?",
    r"modificaciones cambios amendments uberarbeit\w+ anderungen shepherd\w* conditional\w* provisional\w*",
    "subject_to in_principle sous_reserve",
)
_IN_PRODUCTION = _any(r"published copy_?edit\w* typeset\w* proof(?:s|ing|reading) production pre_?publication")
_READY = _any("ready_for_publication camera_ready in_press")
_PRESENTED = _any("oral poster spotlight talk notable_top")  # how conferences accept
_WAITING = _any(r"pending awaiting await waiting pendiente pendente aguardando ausstehend attente menunggu")
_UNDER_WAY = _any(
    r"under_(?:\w+_)?(?:review|consideration|evaluation|assessment) in_(?:\w+_)?review in_progress in_process on_hold",
    r"with_(?:the_)?(?:\w+_)?(?:editors?|reviewers?|referees?|authors?)$ (?:out|sent|send)_(?:out_)?(?:for|to)_review",
    "assigned undecided no_decision not_decided (?:new|incomplete|active)_submission",
)
_CLOSED = _any(
    "decision_(?:letter_)?(?:sent|made|rendered) ^completed?$ ^closed$ ^archived$ ^decided$ ^submitted_to ^notified$"
)
_ADVICE = _any(r"recomm?[ae]nd\w* suggest\w* propos(?:ed?|al) empfehl\w+ empfohlen rekomendasi vorschlag")
_DOUBT = _any(
    r"weak(?:ly)? strong(?:ly)? border_?line probabl[ey] likely maybe possibl[ey] lean\w* tentative\w* draft",
    "preliminary provisional if unless to_be",
)
_UNDONE = _any(
    r"rescind\w* overturn\w* revers\w+ revert\w* revok\w+ undo(?:ne)? cancel\w* reinstat\w+ appealed under_appeal",
    "deshacer desfazer ruckgangig zurucknehmen aufheben annul\\w+ batalkan",
)
# What can be declined, accepted or transferred, and is not the paper.
_OTHER_MATTER = _any(
    "reviewers? referees? invitation invite assignment request appeal waiver payment copyright extension",
    "to_(?:peer_)?review for_(?:peer_)?review to_revise to_transfer",
)
# What becomes of a paper after its rejection. It may be only advised, pending or declined, while the rejection stands.
_SEQUEL = _any(r"transfer\w* cascad\w+ refer(?:red|ral)? re_?submi\w+ (?:an)?other_journal new_submission elsewhere")
_SEQUEL_STATE = rf"(?:{_ADVICE}|{_WAITING}|{_DOUBT}|{_NOT}|{_ACCEPT}|declined|refused)"
_WHOLE_SEQUEL = rf"(?:{_SEQUEL_STATE} (?:to |an? |for |of )?)*{_SEQUEL}(?: offer)?(?: {_SEQUEL_STATE})*"

_REVIEW = r"(?:(?:an?|the|any|external|peer|full|formal|further|re|second|\d) ?)*" + (
    r"(?:review\w*|referee\w*|revision|evaluacion|avaliacao|revisao|begutachtung|evaluation|relecture|ulasan|tinjauan)"
)
_WITHOUT = _any("without w_o wo before pre prior_to no not not_sent_(?:out_)?(?:for|to) sin sem ohne vor sans avant")
_WITH = _any("with w after post following upon tras despues_de(?:_la)? apos nach apres setelah")
# Each entry is a stage and a pattern that shows it. The first that matches is taken, and an empty stage means that
# the phrase only seems to tell one.
_STAGE_SIGNS = (
    ("reviewed", r"\bafter (?:\w+ )?revisions?\b"),
    ("", r"\b(?:without|no|before) (?:further |re ?|second )review|\b(?:without|with|no|before) revisions?\b"),
    ("desk", rf"(?:{_WITHOUT}|\b(?:tanpa|sebelum|antes d[ae](?: la)?)) {_REVIEW}|\b(?:prereview|unreviewed)\b"),
    ("reviewed", rf"{_WITH} {_REVIEW}|\bpostreview\b|\b[1-9] reviewers?\b"),
    ("desk", _any(r"desk\w* immediate(?:ly)? triaged? (?:pre)?screening editorial(?:ly)?_reject\w* summar(?:y|ily)")),
    ("desk", _any("after_(?:editorial|internal|initial)_(?:review|assessment) board_advice eba")),
    ("reviewed", _any("(?:peer_)?reviewed")),
    ("desk", _any(r"reject\w*_and_refer out_of_scope")),
)  # fmt: skip

# A paper that goes from one journal to another.
_REFERRAL = _any(
    r"\w*transfer\w* xfer\w* cascad\w+ refer(?:s|red|ring|rals?)? re_?direct\w* (?:sister|partner|companion)_journals?",
    r"traslad\w+ derivad[oa] redirig\w+ redirecion\w+ reorient\w+ weiter(?:ge)?leit\w+ (?:di|peng)alih[ak]a?n",
)
_NO_REFERRAL = _any(
    r"copyright_transfer transfer_of_copyright (?:no|without|w_o)_(?:transfer|referral|cascade)",
    r"refer(?:red)?_(?:back_)?(?:to|for)_(?:the_)?(?:peer_)?(?:review\w*|referees?)",
)
# The office gives up waiting for the authors.
_GIVEN_UP = _any(
    r"laps\w+ expir\w+ clos(?:ed?|ure|ing) timed?_?out overdue deadline abandon\w* inactiv\w+ dormant stale",
    r"archiv\w+ removed purged (?:un|non_?)responsive (?:no|non|without|lack_of)_(?:\w+_)?(?:response|reply|answer)",
    r"(?:not|never|failed_to|failure_to|declined?_to)_(?:been_)?(?:receiv|return|re_?submit|revis|respon|repl)\w*",
    r"no_(?:revision|re_?submission)_(?:was_)?(?:received|submitted) caducad[oa] vencid[oa] cerrad[oa] encerrad[oa]",
    r"arquivad[oa] sin_respuesta sem_resposta sans_reponse cloturee? abgelaufen geschlossen keine_antwort",
    "kedaluwarsa ditutup",
)
_BACK_WITH_AUTHORS = _any(r"(?:back|returned)_to_(?:the_)?authors? with_(?:the_)?authors? reevaluable")
_BACK_WITH_JOURNAL = _any(
    r"(?:under|in)_(?:\w+_)?(?:review|consideration) with_(?:the_)?(?:editors?|reviewers?)$",
    r"(?:revision|revised_\w+|re_?submission)_(?:submitted|received) ^re_?submitted$",
)
_REVISED_VERSION = _any(
    r"(?:after|post|on|upon|following)_(?:\w+_)?(?:revisions?|re_?submission|appeal) revised re_?submitted r[1-9]",
    r"re_?review\w* (?:second|2nd|third|3rd)_(?:round|review) round_[2-9] appeal\w*",
    r"(?:revision|re_?submission)_(?:submitted|received|rejected|under|in|with)",
)
_IN_PEER_REVIEW = ("revisión", "en revisión", "revisão", "em revisão")  # only their accents tell them from "revision"


def _words(phrase: str) -> str:
    """Returns a phrase as lower-case words with single spaces: "DeskReject & Refer" gives "desk reject and refer"."""
    text = plain(phrase[:300])
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", text)
    text = fold(text.replace("&", " and "))
    return " ".join(re.findall(r"[^\W_]+", text))


def _has(words: str, *patterns: str) -> bool:
    return any(re.search(pattern, words) for pattern in patterns)


def _rejection(words: str) -> str:
    rejecting_word = re.search(f"{_REFUSED}|{_REJECT}", words)
    if not rejecting_word:
        return ""
    before = words[: rejecting_word.start()]
    after = words[rejecting_word.end() :]
    # In "Reject - not acceptable" and "Reject, transfer recommended", what follows casts no doubt on the rejection.
    after = re.sub(f"{_REFUSED}|{_WHOLE_SEQUEL}", "", after)
    is_doubtful = (
        _may_ask_for_revision(words)
        or _declines_another_matter(before, after)
        or _is_hedged(before, after)
        or _is_contradicted(words, before, after)
    )
    return UNKNOWN if is_doubtful else "rejected"


def _may_ask_for_revision(words: str) -> bool:
    """Recognises phrases like "Not acceptable in its present form"."""
    return not _has(words, _REJECT) and _has(words, _REVISE, _any("form yet as_is"))


def _declines_another_matter(before: str, after: str) -> bool:
    """Recognises phrases like "Transfer declined" and "Declined to review"."""
    if _has(before, _OTHER_MATTER, _TRANSFER, _REVISE):
        return True
    return _has(after, r"^ (?:by (?:the )?(?:author|reviewer|referee)|to \w+$|invitation|assignment)")


def _is_hedged(before: str, after: str) -> bool:
    """Recognises phrases like "Weak reject", "Not yet rejected" and "Reject pending approval"."""
    if _has(before, _ADVICE, _DOUBT, _WAITING, f"{_NOT} (?:yet |been )?$"):
        return True
    if _has(after, _WAITING, _any("unless if tentative provisional draft")):
        return True
    return _has(after, rf"^ (?:is )?(?:{_ADVICE}|{_DOUBT})(?:$| by )")


def _is_contradicted(words: str, before: str, after: str) -> bool:
    """Recognises phrases like "Rejection rescinded" and "Reject or revise"."""
    if _has(f"{before} {after}", _ACCEPT, _WITHDRAW, _UNDONE):
        return True
    return _has(words, rf"{_REJECT} or\b|\bor {_REJECT}")


def _withdrawal(words: str) -> str:
    if not _has(words, _WITHDRAW):
        return ""
    is_doubtful = _has(words, _ADVICE, _WAITING, _UNDONE, _OTHER_MATTER, _ACCEPT, f"{_NOT} {_WITHDRAW}")
    return UNKNOWN if is_doubtful else "withdrawn"


def _acceptance(words: str) -> str:
    if not _has(words, _ACCEPT):
        return ""
    if _has(words, _ADVICE, _UNDONE, _OTHER_MATTER, _TRANSFER, r"\bor\b"):
        return UNKNOWN
    # "Without changes" and "after revision" set no condition.
    conditions = re.sub(rf"\b(?:without|no|after|sin|sem|ohne|sans|tanpa) (?:\w+ )?{_REVISE}", "", words)
    if _has(conditions, _REVISE, r"\b(?:yet|minor|major)\b"):
        return "open"  # it can still be rejected
    is_doubtful = _has(words, _DOUBT, _WAITING, rf"{_NOT} .*{_ACCEPT}")
    return UNKNOWN if is_doubtful else "accepted"


def _transfer(words: str) -> str:
    """Reads a transfer to another journal as a rejection, although the phrase never says so."""
    if not _has(words, _TRANSFER):
        return ""
    not_outwards = _any("editor section track from in$ incoming received files? or")
    doubts = (_ADVICE, _DOUBT, _WAITING, _UNDONE, _NOT, _OTHER_MATTER, _IN_PRODUCTION, _REVISE, not_outwards)
    return UNKNOWN if _has(words, *doubts) else "rejected"


def _progress(words: str) -> str:
    """Reads a status that names no decision but says how far the manuscript has come, such as "In production"."""
    if _has(words, _IN_PRODUCTION, _READY, _PRESENTED):
        doubts = (_NOT, _ADVICE, _DOUBT, _REVISE, _WAITING, _UNDER_WAY, _any("elsewhere preprint submitted already"))
        return UNKNOWN if _has(words, *doubts) else "accepted"
    if _has(words, _CLOSED):
        return "open" if _has(words, _REVISE, _NOT) else CLOSED
    if _has(words, _REVISE, _WAITING, _UNDER_WAY):
        return "open"
    return ""


# Each rule returns a decision, or an empty string if the words are not its concern. The first answer is taken.
_RULES: tuple[Callable[[str], str], ...] = (_rejection, _withdrawal, _acceptance, _transfer, _progress)


def _decision(words: str) -> str:
    for rule in _RULES:
        if decision := rule(words):
            return decision
    return UNKNOWN


def _stage(words: str) -> str:
    for stage, sign in _STAGE_SIGNS:
        if _has(words, sign):
            return stage
    return ""


@lru_cache(maxsize=4096)
def understand(phrase: str) -> Meaning:
    """Returns the decision and stage that a phrase tells. "Editor Without Review" tells a stage and no decision."""
    words = _words(phrase)
    if len(words.split()) > _LONGEST_DECISION:
        return Meaning(UNKNOWN)
    # "Reject / Major revision" is a choice, which only the slash shows.
    is_choice = re.search(r"(?i)reject\w*\s*/\s*(?:major |minor )?revis", phrase[:300])
    decision = UNKNOWN if is_choice else _decision(words)
    return Meaning(decision, _stage(words))


@lru_cache(maxsize=4096)
def asks_for_revision(phrase: str) -> bool:
    """Tells whether the words of an open manuscript show that its authors have it back, as "Major Revision" does."""
    words = _words(phrase)
    if phrase.lower() in _IN_PEER_REVIEW or _has(words, _BACK_WITH_JOURNAL, f"^{_ADVICE}"):
        return False
    return _has(words, _REVISE, _BACK_WITH_AUTHORS)


@lru_cache(maxsize=4096)
def invites_authors_back(phrase: str) -> bool:
    """Tells whether a rejection leaves the file open for an answer, as "Reject and Resubmit" does."""
    return _has(_words(phrase), _REVISE, _any(r"invit\w+ encourag\w+ open")) or speaks_of_transfer(phrase)


@lru_cache(maxsize=4096)
def speaks_of_transfer(phrase: str) -> bool:
    """Tells whether a phrase speaks of a transfer, referral, cascade or redirection, even one that was only offered."""
    return _has(re.sub(_NO_REFERRAL, "", _words(phrase)), _REFERRAL)


@lru_cache(maxsize=4096)
def speaks_of_closing(phrase: str) -> bool:
    """Tells whether a phrase says that the office closed a file, which it may do long after the authors have left."""
    return _has(_words(phrase), _GIVEN_UP, _WITHDRAW)


@lru_cache(maxsize=4096)
def names_the_decision(phrase: str) -> bool:
    """Tells whether a status is set by the decision itself, as "Final Decision Reject" is and "Completed" is not."""
    words = _words(phrase)
    return _has(words, _any("decision")) and not _has(words, _any(r"complet\w*"))


@lru_cache(maxsize=4096)
def speaks_of_revised_version(phrase: str) -> bool:
    """Tells whether a phrase shows that there was an earlier decision, as "Reject after re-review" does."""
    return _has(_words(phrase), _REVISED_VERSION)
