"""What a decision says by its words, where no vocabulary has the whole phrase.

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
    """Each argument holds patterns between spaces. Within a pattern, `_` stands for a space."""
    return rf"\b(?:{'|'.join(' '.join(alternatives).split()).replace('_', ' ')})\b"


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
_PRESENTED = _any("oral poster spotlight talk notable_top")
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
# The first that fits is taken.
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


def _words(phrase: str) -> str:
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", plain(phrase[:300])).replace("&", " and ")
    return " ".join(re.findall(r"[^\W_]+", fold(spaced)))


def _has(words: str, *patterns: str) -> bool:
    return any(re.search(pattern, words) for pattern in patterns)


def _rejection(words: str) -> str:
    verdict = re.search(f"{_REFUSED}|{_REJECT}", words)
    if not verdict:
        return ""
    before, after = words[: verdict.start()], words[verdict.end() :]
    after = re.sub(f"{_REFUSED}|{_WHOLE_SEQUEL}", "", after)
    # "Not acceptable in its present form" usually asks for a revision.
    is_soft = not _has(words, _REJECT) and _has(words, _REVISE, _any("form yet as_is"))
    is_of_another_matter = _has(before, _OTHER_MATTER, _TRANSFER, _REVISE) or re.match(
        r" (?:by (?:the )?(?:author|reviewer|referee)|to \w+$|invitation|assignment)", after
    )
    is_hedged = _has(before, _ADVICE, _DOUBT, _WAITING, f"{_NOT} (?:yet |been )?$") or _has(
        after, _WAITING, _any("unless if tentative provisional draft"), rf"^ (?:is )?(?:{_ADVICE}|{_DOUBT})(?:$| by )"
    )
    is_contradicted = _has(f"{before} {after}", _ACCEPT, _WITHDRAW, _UNDONE) or _has(
        words, rf"{_REJECT} or\b|\bor {_REJECT}"
    )
    return UNKNOWN if is_soft or is_of_another_matter or is_hedged or is_contradicted else "rejected"


def _withdrawal(words: str) -> str:
    if not _has(words, _WITHDRAW):
        return ""
    is_unsure = _has(words, _ADVICE, _WAITING, _UNDONE, _OTHER_MATTER, _ACCEPT, f"{_NOT} {_WITHDRAW}")
    return UNKNOWN if is_unsure else "withdrawn"


def _acceptance(words: str) -> str:
    if not _has(words, _ACCEPT):
        return ""
    if _has(words, _ADVICE, _UNDONE, _OTHER_MATTER, _TRANSFER, r"\bor\b"):
        return UNKNOWN
    conditions = re.sub(rf"\b(?:without|no|after|sin|sem|ohne|sans|tanpa) (?:\w+ )?{_REVISE}", "", words)
    if _has(conditions, _REVISE, r"\b(?:yet|minor|major)\b"):
        return "open"  # it can still be rejected
    return UNKNOWN if _has(words, _DOUBT, _WAITING, rf"{_NOT} .*{_ACCEPT}") else "accepted"


def _transfer(words: str) -> str:
    """A transfer to another journal is a rejection that never says so."""
    if not _has(words, _TRANSFER):
        return ""
    within = _any("editor section track from in$ incoming received files? or")
    doubts = (_ADVICE, _DOUBT, _WAITING, _UNDONE, _NOT, _OTHER_MATTER, _IN_PRODUCTION, _REVISE, within)
    return UNKNOWN if _has(words, *doubts) else "rejected"


def _progress(words: str) -> str:
    if _has(words, _IN_PRODUCTION, _READY, _PRESENTED):
        doubts = (_NOT, _ADVICE, _DOUBT, _REVISE, _WAITING, _UNDER_WAY, _any("elsewhere preprint submitted already"))
        return UNKNOWN if _has(words, *doubts) else "accepted"
    if _has(words, _CLOSED):
        return "open" if _has(words, _REVISE, _NOT) else CLOSED
    if _has(words, _REVISE, _WAITING, _UNDER_WAY):
        return "open"
    return ""


# The first rule that has an answer gives it.
_RULES: tuple[Callable[[str], str], ...] = (_rejection, _withdrawal, _acceptance, _transfer, _progress)


@lru_cache(maxsize=4096)
def understand(phrase: str) -> Meaning:
    """A phrase may tell the stage and no decision, as "Editor Without Review" does."""
    words = _words(phrase)
    if len(words.split()) > _LONGEST_DECISION:
        return Meaning(UNKNOWN)
    stage = next((stage for stage, sign in _STAGE_SIGNS if _has(words, sign)), "")
    decision = next(filter(None, (rule(words) for rule in _RULES)), UNKNOWN)
    is_choice = re.search(r"(?i)reject\w*\s*/\s*(?:major |minor )?revis", phrase[:300])
    return Meaning(UNKNOWN if is_choice else decision, stage)
