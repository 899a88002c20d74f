"""Checks what decision phrases are taken to mean, and that doubtful ones are left unknown."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from elsewhere.exports.vocabulary import load_vocabulary

meaning = load_vocabulary().meaning
PHRASES = {
    ("rejected", "desk"): """Reject before review (board consulted) | Declined without external review | DESK_REJECT
        | Desk-rejected: over length | XY - Reject and Refer | Reject with Board Advice & Refer | Reject with EBA
        | Editorial rejection (scope) | Reject - not sent for review | Reject at triage | Rechazado sin revisión
        | Ablehnung ohne Begutachtung | Refusé avant évaluation | EX.cc/2024/Desk_Rejected_Submission | DeskReject
        | Reject w/o peer review, transfer offered | Reject after editorial review | Transfer before review""",
    ("rejected", "reviewed"): """Reject Post Review - 3 Reviewers | Reject post review (invite resubmission)
        | Declined following peer review | Reject after Re-review | Rejected after major revision | Reject Open
        | Rejeitado após avaliação | Ditolak setelah tinjauan | Reject and transfer with reviews | Rejection""",
    ("rejected", ""): """Not accepted | Cannot be accepted | No aceptado | Nicht angenommen | Tidak diterima
        | Non retenu | Reject and resubmit as new | Reject - transfer recommended | Reject, suggest another journal
        | Reject - Transfer accepted | Reject (transfer declined) | Reject - no resubmission | Reject with revisions
        | Transferred to a sister journal | Rejected - not acceptable | Reject: published elsewhere | Unsuitable
        | Reject without further review | Reject after appeal | Reject - not suitable for this journal""",
    ("accepted", ""): """Accept (Poster) | Accept: notable-top-5% | EXCONF 2024 spotlight | Oral | Author Copyediting
        | typesetting_plugin | Accepted for publication | Accept without changes | Aceptado para publicación""",
    ("withdrawn", ""): "Withdrawn at the authors' wish | EXCONF 2024 Withdrawn Submission | Retirado por el autor",
    ("open", ""): """Accept with minor revisions | Conditionally accepted | Revise and re-review | Revise only
        | no decision | Decision pending | Awaiting AE recommendation | Under Revision | Assigned
        | Aceptado con cambios | With Associate Editor""",
}
AMBIGUOUS = """Recommend reject | Reject recommended | Recommendation: Decline Submission | Empfehlung: Beitrag ablehnen
    | Recomendar rechazo | Reject pending approval | Pending rejection | reject? | accept? | Weak reject | Weak accept
    | Revise - borderline reject | Accept/Reject | Reject or revise | Reject / Major revision | Not rejected
    | Rejection rescinded | Revert Decline | Reject - under appeal | Reviewer declined | Declined to review
    | Transfer declined | Transfer recommended | Transferred from another journal | Copyright transfer | Parked
    | Not acceptable in present form | Rejected, then withdrawn | Appeal accepted | Published elsewhere
    | Declined by author | Invite to Workshop Track | Reject Recommended by Editor | Not yet rejected"""


def split(phrases):
    return [phrase.strip() for phrase in phrases.split("|")]


@pytest.mark.parametrize("expected", PHRASES, ids=" ".join)
def test_a_phrase_is_understood_by_its_words(expected):
    assert {phrase: meaning(phrase) for phrase in split(PHRASES[expected]) if meaning(phrase) != expected} == {}


def test_what_is_ambiguous_is_not_guessed():
    assert [phrase for phrase in split(AMBIGUOUS) if meaning(phrase).decision != "unknown"] == []


REJECTIONS = [phrase for (kind, _), phrases in PHRASES.items() if kind == "rejected" for phrase in split(phrases)]


@settings(derandomize=True, deadline=None)
@given(st.sampled_from(REJECTIONS), st.sampled_from(["Recommendation: {}", "Pending {}", "{} (rescinded)", "{}?"]))
def test_no_rejection_survives_a_doubt(phrase, doubt):
    assert meaning(doubt.format(phrase)).decision != "rejected"


def test_a_journals_own_meaning_goes_first(tmp_path):
    (own := tmp_path / "own.toml").write_text('[decisions]\nopen = ["Not accepted"]\nrejected = ["reject?"]')
    vocabulary = load_vocabulary(str(own))
    assert [vocabulary.meaning(phrase).decision for phrase in ("not accepted", "reject?")] == ["open", "rejected"]
