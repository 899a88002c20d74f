"""Checks how cells of names become authors, and how an id gives its revision."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from elsewhere.exports.name_column import infer_style
from elsewhere.exports.revisions import split_revision
from elsewhere.records import Author


def read(*cells):
    style = infer_style(cells)
    return "; ".join(map(str, style.read(cells[0])))


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["Ma, Do; Li, MA"], "Ma, Do; Li, MA"),
        (["Zellwyn, M.D.", "Corvane, Cleo"], "Zellwyn, M.D."),
        (["Uri Zellwyn, M.D.", "Cleo Corvane"], "Zellwyn, Uri"),
        (["Prof. Dr. Uri Zellwyn Jr., PhD, FRCP; Yo Ma MD"], "Zellwyn, Uri; Ma, Yo"),
        (["Zellwyn, Jr., Uri; Horst, Åsa ter"], "Zellwyn, Uri; ter Horst, Åsa"),
        (["Zellwyn, U., de la Rua, A. B., & Li, N."], "Zellwyn, U.; de la Rua, A. B.; Li, N."),
        (["Zellwyn U, van der Berg AB, Li N"], "Zellwyn, U; van der Berg, AB; Li, N"),
        (["ZELLWYN Uri; CORVANE Cleo Mae"], "ZELLWYN, Uri; CORVANE, Cleo Mae"),
        (["Zellwyn, Corvane", "Li, Ma, Wu"], "Zellwyn; Corvane"),
        (["García López, Juan Carlos", "Li, Na", "Wu, Yi"], "García López, Juan Carlos"),
        (["Ben Van Horst, Di Wu and Uri Zellwyn1,2*"], "Van Horst, Ben; Wu, Di; Zellwyn, Uri"),
        (["Uri Zellwyn and the Vole Study Group"], "Zellwyn, Uri; the Vole Study Group"),
        (["Li, Na; Cancer and Leukemia Group B"], "Li, Na; Cancer and Leukemia Group B"),
        (["Uri Zellwyn <uri@example.org>\nNa Li (Univ. of A, B; C) et al."], "Zellwyn, Uri; Li, Na"),
    ],
)
def test_names(cells, expected):
    assert read(*cells) == expected


PEOPLE = st.builds(
    Author,
    st.sampled_from(["Zellwyn", "O'Hara", "Smith-Oakes", "van der Horst", "de Oliva", "Li", "Ma", "Sørlund", "Nguyễn"]),
    st.sampled_from(["Uri", "Mary Ann", "J. R.", "Jean-Luc", "Na", "Åsa K."]),
    st.just(""),
)
SPELLINGS = [
    ("{family}, {given}", "; "), ("{given} {family}", "; "), ("{given} {family}", ", "), ("{given} {family}", " and "),
    ("{given} {family}, Ph.D.", "; "), ("Dr {given} {family}-corr", ",\xa0"), ("{given} {family} (NEW ZEALAND)", "; "),
]  # fmt: skip


@given(st.lists(st.lists(PEOPLE, min_size=1, max_size=5), min_size=1, max_size=6), st.sampled_from(SPELLINGS))
def test_a_column_of_names_survives_each_spelling(teams, spelling):
    teams = [*teams, [Author("Corvane", "Cleo"), Author("Aldermoor", "Ada"), Author("Wu", "Yi")]]
    cells = [spelling[1].join(spelling[0].format(family=a.family, given=a.given) for a in team) for team in teams]
    assert list(map(infer_style(cells).read, cells)) == teams


@given(st.text())
def test_any_cell_gives_names_with_letters(cell):
    assert all(any(map(str.isalpha, author.family)) for author in infer_style([cell]).read(cell))


@given(
    st.from_regex(r"[A-Z]{2,5}(\.RES)?-(D-)?[0-9]{2}-[0-9]{3,5}", fullmatch=True),
    st.integers(1, 12),
    st.sampled_from([".R", "R"]),
)
def test_a_revision_leads_back_to_its_manuscript(identifier, revision, mark):
    assert split_revision(identifier) == (identifier, 0)
    assert split_revision(f"{identifier}{mark}{revision}") == (identifier, revision)


@pytest.mark.parametrize("identifier", ["R1", "2021-R15", "JCR2", "CMR-2"])
def test_what_only_looks_like_a_revision(identifier):
    assert split_revision(identifier) == (identifier, 0)
