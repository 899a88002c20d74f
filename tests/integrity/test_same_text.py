import random

import pytest

from elsewhere.integrity.same_text import are_same_abstracts, are_same_titles
from made_up import papers


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        ("The behaviour of voles among hedgerows", "Behavior of Voles in Hedgerows"),
        ("Randomised trial of anaesthesia for farm labourers", "Randomized trial of anesthesia for farm laborers"),
        ("Long-term modelling of moulting", "Long term modeling of molting"),
        ("Voles vs. shrews: a multicentre study", "Voles versus shrews - a multicenter study"),
        ("Gaps slow <i>Microtus agrestis</i>", "Gaps slow Microtus agrestis."),
        ("Trapping with the VoleBox", "Trapping with the VoleBox™"),
        ("Gaps slow voles", "RETRACTED: Gaps slow voles"),
    ],
)
def test_spelling_and_small_words_make_no_other_paper(ours, theirs):
    assert are_same_titles(ours, theirs) and are_same_titles(theirs, ours)


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        ("Gaps slow voles in Devon", "Gaps slow voles in Dorset"),
        ("Gaps slow voles", "Gaps slow young voles"),
        ("Voles with burrows", "Voles without burrows"),
        ("Voles before the flood", "Voles after the flood"),
        ("The effect of owls on voles", "The effect of voles on owls"),
        ("CD4+ cells in voles", "CD4- cells in voles"),
        ("Voles and (R)-ketamine", "Voles and ketamine"),
        ("IL-6 in voles", "IL-8 in voles"),
        ("Vitamin A in voles", "Vitamin in voles"),
        ("Hypertension in voles", "Hypotension in voles"),
        ("Voles. Part I", "Voles. Part II"),
    ],
)
def test_one_word_number_or_sign_makes_another_paper(ours, theirs):
    assert not are_same_titles(ours, theirs) and not are_same_titles(theirs, ours)


def test_so_does_a_word_that_no_list_knows():
    dice = random.Random(22)
    for (title, _), (other, _) in zip(papers(200, seed=1), papers(200, seed=2), strict=True):
        words = title.split()
        at = dice.randrange(len(words))
        swapped = [*words[:at], other.split()[-1], *words[at + 1 :]]
        assert are_same_titles(title, title.upper())
        assert not are_same_titles(title, " ".join(swapped))
        assert not are_same_titles(title, " ".join(words[:at] + words[at + 1 :]))


def test_abstracts_from_one_template_differ_in_their_numbers():
    template = "We trapped {} voles along hedgerows. " + " ".join(title for title, _ in papers(8))
    assert are_same_abstracts(template.format(120), template.format(120), 1.0)
    assert not are_same_abstracts(template.format(120), template.format(212), 0.95)
