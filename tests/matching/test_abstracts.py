"""How abstracts, and single words of a title, change a decision of the shipped model. All texts are made up."""

from dataclasses import replace
from datetime import date

import pytest

from elsewhere.exports.name_column import NameStyle
from elsewhere.matching.conflicts import contrast
from elsewhere.matching.model import shipped_model
from elsewhere.matching.titles import Title
from elsewhere.records import Manuscript
from elsewhere.runs.candidates import select_candidates
from elsewhere.services.crossref_record import parse_work
from elsewhere.tracking.dossiers import Dossier
from elsewhere.tracking.scoring.judging import judge
from made_up import TEAM, TITLE, record

BACKGROUND = "Hedgerows link the remaining habitats of small mammals in intensively farmed landscapes. "
OURS = BACKGROUND + (
    "We tagged 412 field voles on 37 farms and followed their dispersal by radio telemetry for two summers. "
    "Gaps wider than 12 metres cut the rate of crossing by 63%, and juveniles avoided even narrow gateways. "
    "Replanting the widest gaps would restore connectivity at little cost to farmers."
)
REWRITTEN = BACKGROUND + (
    "Using radio telemetry over two summers, we followed the dispersal of 412 tagged field voles on 37 farms. "
    "The rate of crossing fell by 63% at gaps wider than 12 metres, and juveniles avoided even narrow gateways. "
    "Connectivity could be restored cheaply by replanting the widest gaps."
)
SISTER = BACKGROUND + (
    "Here we sequenced mitochondrial haplotypes from 88 carcasses found in barn owl pellets across 15 parishes. "
    "Genetic diversity declined with distance from ancient woodland, and inbreeding reached 0.21 in isolated copses. "
    "Woodland corridors therefore matter for the long-term viability of populations."
)
SPANISH = (
    "Los setos unen los hábitats de los pequeños mamíferos en los paisajes agrícolas. Marcamos cientos de topillos en "
    "las granjas de la región y seguimos su dispersión durante dos veranos. Los huecos anchos reducen el paso de los "
    "animales, y los jóvenes evitan las puertas de los campos."
)
RETITLED = "Radio telemetry reveals barriers to dispersal in farmland"
MANUSCRIPT = Manuscript("M", TITLE, tuple(NameStyle(inverted=True).read(TEAM)), "J", date(2021, 3, 1), abstract=OURS)


def match(*records, ours=MANUSCRIPT):
    works = select_candidates(ours, list(map(parse_work, records)))
    return judge([Dossier(ours, works, [])], shipped_model())[0].match


def test_its_abstract_finds_a_retitled_paper():
    assert match(record("a", RETITLED)).status != "published"
    found = match(record("a", RETITLED, abstract=REWRITTEN), record("sister", "Voles of hedgerows", abstract=SISTER))
    assert (found.status, found.work.doi) == ("published", "10.5555/a")
    assert found.reason.startswith("title different; abstract rewritten, with several figures in common")


def test_its_abstract_tells_a_sister_paper():
    sister = record("sister", "Hedgerow gaps and the genetics of field voles")
    blind = match(sister, ours=replace(MANUSCRIPT, abstract=""))
    seen = match(sister | {"abstract": SISTER})
    assert (blind.status, seen.status) == ("published", "review") and "abstract different" in seen.reason


@pytest.mark.parametrize("abstract", ["Voles shun gaps.", "Abstract not available. " * 12, SPANISH])
def test_a_teaser_a_placeholder_or_another_language_is_no_evidence(abstract):
    title = "Gaps in hedgerows and the spread of voles"
    found = match(record("a", title, abstract=abstract))
    without = match(record("a", title))
    assert (found.probability, found.reason) == (without.probability, without.reason)


def test_a_prolific_teams_retitled_paper_stays_on_the_shortlist():
    sisters = [record(f"s{n}", f"Hedgerow {word} of field voles") for n, word in enumerate("abcdefg")]
    works = list(map(parse_work, [*sisters, record("a", RETITLED, abstract=REWRITTEN)]))
    assert "10.5555/a" in {work.doi for work in select_candidates(MANUSCRIPT, works)}
    assert "10.5555/a" not in {work.doi for work in select_candidates(replace(MANUSCRIPT, abstract=""), works)}


@pytest.mark.parametrize(
    ("ours", "theirs", "is_another"),
    [
        ("in mice", "in rats", True),
        ("in women", "in men", True),
        ("in Kenya", "in Ghana", True),
        ("in type 1 diabetes", "in type 2 diabetes", True),
        ("in hypertension", "in hypotension", True),
        ("and increases sleep", "and reduces sleep", True),
        ("and alters sleep", "and does not alter sleep", True),
        ("in mice", "in murine models", False),
        ("and decreases sleep", "and reduces sleep", False),
        ("in nonhuman primates", "in non-human primates", False),
        ("in large cohorts", "in broad cohorts", False),
    ],
)
def test_one_telling_word_makes_another_study(ours, theirs, is_another):
    frame = "Evening melatonin shifts the rhythm of cortisol secretion {}"
    assert bool(contrast(Title(frame.format(ours)), Title(frame.format(theirs)))) == is_another
    found = match(record("a", frame.format(theirs)), ours=replace(MANUSCRIPT, title=frame.format(ours), abstract=""))
    assert found.status == ("review" if is_another else "published")
