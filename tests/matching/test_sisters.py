"""What tells a team's other paper from the manuscript, and what is only another spelling."""

import random

import pytest

from elsewhere.matching.names_in_titles import name_terms
from elsewhere.text.spellings import spelling_key
from elsewhere.text.titles import stem
from made_up import record
from matching.test_decisions import judged, manuscript


def features(ours, theirs, *others, abstracts=("", "")):
    records = [record("a", theirs, abstract=abstracts[1]), *(record(f"o{n}", one) for n, one in enumerate(others))]
    _, candidates = judged(*records, ours=manuscript(ours, abstract=abstracts[0]))
    return candidates[0].features


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        ("Voles vs. hedgerows", "Voles versus hedgerows"),
        ("Hedgerow gaps in the U.S.", "Hedgerow gaps in the US"),
        ("Hedgerow gaps in U. K. farmland", "Hedgerow Gaps in UK Farmland"),
        ("Hedgerow gaps and voles in the USA", "Hedgerow gaps and voles in the United States"),
        ("Hedgerows & voles", "Hedgerows and voles"),
        ("Odour cues of field voles", "Odor cues of field voles"),
        ("Two hedgerow gaps slow voles", "2 hedgerow gaps slow voles"),
        ("Type II gaps slow field voles", "Type 2 gaps slow field voles"),
        ("A three-dimensional map of vole burrows", "A 3D map of vole burrows"),
        ("Gaps slow 40% of field voles", "Gaps slow 40 per cent of field voles"),
        ("Voles in their 2nd winter", "Voles in their second winter"),
    ],
)
def test_another_spelling_is_the_same_title(ours, theirs):
    for one, other in ((ours, theirs), (theirs, ours)):
        match, _ = judged(record("a", other), ours=manuscript(one))
        assert (match.status, match.reason.split(";")[0]) == ("published", "same title")


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        ("Hedgerow gaps in the U.S.", "Hedgerow gaps in the U.K."),
        ("Voles in their second winter", "Voles in their 3rd winter"),
        ("Vitamin A in field voles", "Vitamin D in field voles"),
    ],
)
def test_another_word_is_no_spelling(ours, theirs):
    assert spelling_key(ours) != spelling_key(theirs)


def test_the_spelling_key_ignores_spaces_around_any_text():
    dice = random.Random(0)
    pieces = ["U.S.", "vs.", "&", "%", "2nd", "two", "Müller", "α", "<i>", "-", ".", "v", "$x^2$", "田", "A. B."]
    for _ in range(300):
        title = " ".join(dice.choices(pieces, k=dice.randrange(8)))
        assert spelling_key(f"  {title.replace(' ', '  ')} ") == spelling_key(title)


@pytest.mark.parametrize(
    ("title", "names"),
    [
        ("Growth of Fictius imaginarius in the Ardenmere basin", "fictius imaginarius ardenmere"),
        ("Growth and Survival of Young Fictius imaginarius Within the Ardenmere Basin", "fictius imaginarius"),
        ("Hedgerows: Gaps slow the voles. Evidence from farms", ""),
    ],
)
def test_names_are_known_by_their_form(title, names):
    assert name_terms(title) == set(map(stem, names.split()))


def test_what_is_replaced_differs_from_what_is_added():
    ours = "Genome of strain QX-41 from lake sediment in Ardenmere"
    replaced = features(ours, "Genome of strain QX-57 from lake sediment in Brockwater")
    added = features(ours, f"{ours} and Brockwater in 2019")
    assert (replaced["names_replaced"], replaced["names_differing"], replaced["codes_replaced"]) == (1, 2, 1)
    assert (added["names_replaced"], added["names_differing"], added["codes_replaced"]) == (0, 1, 0)


def test_an_ordinal_is_a_number_however_it_is_written():
    assert features("The second survey of voles", "The third survey of voles")["codes_replaced"] == 1
    assert features("The second survey of voles", "Voles in survey 2")["codes_replaced"] == 0


def test_another_head_on_one_frame_counts_against_a_match():
    ours = "Growth of field voles in upland hedgerows"
    other_head = features(ours, "Survival of field voles in upland hedgerows")
    other_tail = features(ours, "Growth of field voles in upland margins")
    assert other_head["head_shared"] < 0 < other_tail["head_shared"]


def test_the_words_that_a_team_always_uses_are_no_evidence():
    pair = ("Growth of field voles in upland hedgerows", "Survival of field voles in upland hedgerows")
    alone = features(*pair)
    in_a_series = features(*pair, "Winter diet and parasites of field voles in upland hedgerows")
    assert alone["own_words_kept"] > 0.7 and alone["team_formula"] == 0
    assert in_a_series["own_words_kept"] == 0 and in_a_series["team_formula"] > 0.5


def announcement(species, strain, length, genes):
    abstract = (
        f"We report the complete genome sequence of {species} strain {strain}, which was isolated from the sediment "
        f"of a lake in the north. The genome is a single circular chromosome of {length} base pairs, and it is "
        f"predicted to hold {genes} genes that code for proteins."
    )
    return f"Complete genome sequence of {species} strain {strain}, isolated from lake sediment", abstract


def test_abstracts_from_one_template_are_evidence_against():
    title, abstract = announcement("Fictius imaginarius", "QX41", "4,120,377", "3,811")
    other_title, other_abstract = announcement("Nullibacter inventus", "QZ57", "3,977,012", "3,502")
    ours = manuscript(title, abstract=abstract)
    match, [sister] = judged(record("a", other_title, abstract=other_abstract), ours=ours)
    _, [without_abstracts] = judged(record("a", other_title), ours=manuscript(title))
    assert (sister.features["abstract_swaps"], sister.features["abstract_codes_replaced"]) == (4, 1)
    assert match.status != "published" and sister.probability < without_abstracts.probability
    assert judged(record("a", title, abstract=abstract), ours=ours)[0].status == "published"
