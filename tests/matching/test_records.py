"""Records in the shapes that publishers really deposit, each from the search to the outcome."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

import elsewhere as package
from elsewhere.exports.name_column import NameStyle
from elsewhere.records import Manuscript
from elsewhere.runs.candidates import find_candidates
from elsewhere.services.crossref import Crossref
from elsewhere.store.models import Models
from elsewhere.text.dois import clean_doi
from elsewhere.text.labels import read_label
from elsewhere.tracking.dossiers import Dossier
from elsewhere.tracking.scoring.judging import judge
from made_up import TEAM, TITLE, elsewhere, read_csv, record, row, stamped, write_csv, write_jsonl

LATER = "2023-01-05"


def update(doi, kind="retraction"):
    return [{"DOI": f"10.5555/{doi}", "type": kind}]


@pytest.fixture
def outcome(services, settings):
    """A function from Crossref's records to "status DOI flags". It leaves the whole match in `outcome.match`."""

    def outcome(*records, title=TITLE, authors=TEAM):
        services.works = list(records)
        manuscript = Manuscript("M", title, tuple(NameStyle(inverted=True).read(authors)))
        works = find_candidates(Crossref(settings), manuscript)
        outcome.match = match = judge([Dossier(manuscript, works, [])], Models(settings).current())[0].match
        dois = [match.work.doi.removeprefix("10.5555/")] if match.work else []
        return " ".join([match.status, *dois, *match.flags])

    return outcome


LABELS = {
    "retracted": [
        "RETRACTED: {}", "RETRACTED ARTICLE: {}", "[Retracted] {}", "{} [Retracted]", "{} (RETRACTED)", "RETRACTED {}",
        "{} - RETRACTED", "{} (Retracted article. See vol. 3, pg. 12, 2023)", "[ARTIGO RETRATADO] {}",
        "Artículo retractado: {}", "ARTICLE RÉTRACTÉ : {}", "Zurückgezogener Artikel: {}", "СТАТЬЯ ОТОЗВАНА: {}",
        "【已撤稿】{}", "{} [This article has been retracted]", "RETRACTED CHAPTER: {}",
    ],
    "withdrawn": ["WITHDRAWN: {}", "REMOVED: {}", "TEMPORARY REMOVAL: {}", "{} [Withdrawn]", "RETIRADO: {}"],
}  # fmt: skip


@pytest.mark.parametrize(("fate", "label"), [(fate, label) for fate in LABELS for label in LABELS[fate]])
def test_a_label_flags_the_paper(outcome, fate, label):
    assert outcome(record("a", label.format(TITLE))) == f"published a {fate}"
    assert outcome.match.reason.startswith("same title")


@pytest.mark.parametrize(
    "title",
    [
        "Retracted papers are cited for years", "Shy, anxious and withdrawn", "Withdrawn behaviour in voles",
        "Removal of lead by peat", "Retraction of the eyelid: a review", "RETRACTED PAPERS ARE CITED FOR YEARS",
        "Voles in the hedge: removed",
    ],
)  # fmt: skip
def test_such_a_word_in_a_title_is_no_label(title):
    assert read_label(title) == (title, "", False)


@given(st.text())
def test_a_label_is_only_ever_cut_off(title):
    assert read_label(title).title in title


def test_a_manuscript_may_itself_begin_with_such_a_word(outcome):
    title = "Withdrawn: how hedgerow voles avoid their neighbours"
    assert outcome(record("a", title), title=title) == "published a"


def notice(title=f"Retraction Note: {TITLE}", **more):
    return record("n", title, **{"issued": LATER, **more})


MUTUAL = {"update_to": update("n"), "updated_by": update("n")}
BACK = {"update_to": update("a"), "updated_by": update("a")}
RETRACTIONS = {
    "they point at each other": [record("a", f"RETRACTED: {TITLE}", **MUTUAL), notice(f"Retraction—{TITLE}", **BACK)],
    "and the paper has no label": [record("a", **MUTUAL), notice(**BACK)],
    "and neither has": [record("a", **MUTUAL), notice(TITLE, **BACK)],
    "and the notice is not found": [record("a", f"RETRACTED: {TITLE}", **MUTUAL)],
    "retitled as a notice": [record("a", f"Notice of Retraction: {TITLE}", update_to=update("a"))],
    "retitled, without a deposit": [record("a", f"Notice of Retraction {TITLE}", type="proceedings-article")],
    "only the notice says so": [record("a"), notice(update_to=update("a"))],
    "a notice without the title": [record("a"), notice("Retraction", update_to=update("a"))],
    "a notice without a link": [record("a"), notice()],
    "a notice headed like a paper": [record("a"), notice(f"Retracted: {TITLE}", update_to=update("a"))],
    "a notice in Portuguese": [record("a"), notice(f"Retratação: {TITLE}", update_to=update("a"))],
    "a notice that retracts itself too": [record("a"), notice(update_to=update("a") + update("n"))],
}


@pytest.mark.parametrize("records", RETRACTIONS.values(), ids=RETRACTIONS)
def test_the_retracted_paper_is_told_from_its_notice(outcome, records):
    assert outcome(*records) == outcome(*records[::-1]) == "published a retracted"


@pytest.mark.parametrize(
    "others",
    [
        [notice(container_title=["Another Journal"])],
        [notice(update_to=update("b"))],
        [notice(f"Partial retraction: {TITLE}", update_to=update("a", "partial_retraction"))],
        [notice(f"Correction: {TITLE}", update_to=update("a", "correction"))],
        [record("n", f"WITHDRAWN: {TITLE}", update_to=update("a", "withdrawal"))],
        [record("sister", f"RETRACTED: {TITLE.replace('field', 'bank')}", issued="2021-12-01")],
    ],
)
def test_what_does_not_retract_the_paper(outcome, others):
    assert outcome(record("a"), *others) == "published a"


def test_a_removal_is_no_retraction_and_a_reinstatement_ends_one(outcome):
    assert outcome(record("a", updated_by=update("n", "removal"))) == "published a withdrawn"
    assert outcome(record("a", updated_by=update("n") + update("r", "reinstatement"))) == "published a"


def test_retracted_and_published_again(outcome):
    again = record("again", issued="2024-02-01", container_title=["Another Journal"], is_referenced_by_count=50)
    assert outcome(record("a", updated_by=update("n")), again) == "published a retracted"
    assert outcome.match.reason.endswith("published again as 10.5555/again")


@pytest.mark.parametrize(
    "refreshed",
    [
        {"title": [f"RETRACTED: {TITLE}"], **MUTUAL},
        {"title": [f"Retraction: {TITLE}"]},
        {"title": ["RETRACTED"], "author": []},
    ],
)
def test_the_refresh_that_brings_a_retraction_keeps_the_paper(services, tmp_path, refreshed):
    services.works = [record("a")]
    package.track(write_csv(tmp_path / "e.csv", [row("1")]), as_of="2022-03-01")
    services.works[0] |= {name.replace("_", "-"): value for name, value in refreshed.items()}
    assert package.track(as_of="2023-03-01")[["doi", "flags"]].values.tolist() == [["10.5555/a", "retracted"]]


def test_a_notice_in_a_later_data_file_reaches_a_settled_match(tmp_path):
    elsewhere("index", write_jsonl(tmp_path / "1.jsonl", [record("a")]))
    package.track(write_csv(tmp_path / "e.csv", [row("1")]), source="snapshot")
    elsewhere("index", write_jsonl(tmp_path / "2.jsonl", [notice("Retraction", authors="", update_to=update("a"))]))
    assert package.track(source="snapshot")["flags"][0] == "retracted"


def test_a_discussion_paper_is_a_preprint_and_faraday_discussions_a_journal(outcome):
    assert outcome(record("a", container_title=["Vole Science Discussions"])) == "preprint_only"
    assert outcome(record("a", container_title=["Faraday Discussions"])) == "published a"


@pytest.mark.parametrize(
    "title",
    [
        "Book Review: {}",
        "{} [Book review]",
        "Reseña de {}",
        "{}, by Ada Aldermoor",
        "{}. Leeds: Vole Press, 2021. 212 pp.",
    ],
)
def test_a_book_review_is_not_the_book(outcome, title):
    assert outcome(record("r", title.format(TITLE), f"Quillon, Pia; {TEAM}")) == "not_found"


@pytest.mark.parametrize("cited", "ab")
def test_of_twin_editions_the_cited_one(outcome, cited):
    assert outcome(*(record(doi, is_referenced_by_count=90 * (doi == cited)) for doi in "ab")) == f"published {cited}"


SPANISH = "Los huecos en los setos frenan la expansión de los topillos"


@pytest.mark.parametrize(
    "titles",
    [{"title": [SPANISH, TITLE]}, {"title": [SPANISH], "original-title": [TITLE]}, {"title": [f"{SPANISH} / {TITLE}"]}],
)
def test_every_title_counts_in_both_sources(outcome, tmp_path, titles):
    assert outcome(record("a") | titles) == "published a"
    elsewhere("index", write_jsonl(tmp_path / "w.jsonl", [record("a", authors="") | titles]))
    assert package.track(write_csv(tmp_path / "e.csv", [row("1")]), source="snapshot")["doi"][0] == "10.5555/a"


@pytest.mark.parametrize("count", [10, 25])
def test_versions_of_a_preprint_do_not_crowd_out_the_article(outcome, count):
    versions = [record(f"p/v{n}", type="posted-content") for n in range(count)]
    assert outcome(*versions, record("a", TITLE.replace("slow", "slowed"))) == "published a"


@pytest.mark.parametrize(
    "names",
    ["Ada; Bram; Cleo", "AdaAldermoor; BramBrightwell", "Олдермур, Ада; Брайтуэлл, Брэм", "admin, admin; Anonymous"],
)
def test_garbled_names_go_to_a_person(outcome, names):
    assert outcome(record("a", authors=names)) in ("review a", "published a")
    assert outcome(record("a", authors="Windlesham, Uri; Oakhollow, Tala")) == "not_found"


def test_accented_names_are_sent_in_both_spellings(services, outcome):
    outcome(authors="Müller, Jörg; Berg, Anna")
    assert services.searches == [f"{TITLE} Müller Muller Berg"]


@pytest.mark.parametrize(
    ("text", "doi"),
    [
        ("https://example.org/content/10.5555/2020.01.02.123456v2.full.pdf+html", "2020.01.02.123456"),
        ("https://example.org/content/10.5555/123456v1?rss=1", "123456"),
        ("www.example.org/articles/10.5555/fv.2020.1/full", "fv.2020.1"),
        ("https://example.org/doi/10.5555/ab.1/abstract;jsessionid=9F", "ab.1"),
        ("https://example.org/content/pdf/10.5555/s1-2.pdf", "s1-2"),
        ("https://example.org/article/file?id=10.5555/j.p.1&type=printable", "j.p.1"),
        ("https://example.org/article/10.5555/1-2/ab3/meta#fig1", "1-2/ab3"),
        ("https://example.org/doi/10.5555/rs.3.rs-12/v2", "rs.3.rs-12/v2"),
        ("https://doi.org/10.5555/m9.12.v2", "m9.12.v2"),
        ("https://doi.org/10.5555/12v2", "12v2"),
        ("10.5555/report.pdf", "report.pdf"),
    ],
)
def test_a_doi_is_taken_out_of_an_address(text, doi):
    assert clean_doi(text) == f"10.5555/{doi}"


@pytest.mark.parametrize("asked", ["10.5555/a", "10.5555/ssrn.1"])
def test_a_working_paper_typed_as_an_article_is_found_from_either_side(services, tmp_path, asked):
    services.works = [record("a"), record("ssrn.1", issued="2021-05-01", container_title=["SSRN Electronic Journal"])]
    assert elsewhere("preprints", write_csv(tmp_path / "in.csv", [[asked]], ["DOI"]), "--out", tmp_path / "o.csv") == 0
    assert [(r["preprint_doi"], r["article_doi"]) for r in read_csv(tmp_path / "o.csv")] == [
        ("10.5555/ssrn.1", "10.5555/a")
    ]


def dated(doi, kind, day):
    return [{"DOI": f"10.5555/{doi}", "type": kind, "updated": stamped(day)}]


RETRACTED = dated("n", "retraction", LATER)
REINSTATED = dated("r", "reinstatement", "2023-06-01")
RETRACTION = notice(update_to=update("a"))
REINSTATEMENT = record("r", f"Reinstatement: {TITLE}", issued="2023-06-01", update_to=update("a", "reinstatement"))
REINSTATEMENTS = {
    "the paper says so": [record("a", updated_by=REINSTATED + RETRACTED), RETRACTION],
    "only the notices say so": [record("a"), RETRACTION, REINSTATEMENT],
    "the paper knows only of its retraction": [record("a", updated_by=RETRACTED), REINSTATEMENT],
    "its title keeps the label": [record("a", f"RETRACTED: {TITLE}", updated_by=RETRACTED + REINSTATED)],
    "a label and a notice": [record("a", f"RETRACTED: {TITLE}"), REINSTATEMENT],
    "notices without links": [record("a"), notice(), REINSTATEMENT | {"update-to": []}],
}


@pytest.mark.parametrize("records", REINSTATEMENTS.values(), ids=REINSTATEMENTS)
def test_a_reinstated_paper_is_not_retracted(outcome, records):
    assert outcome(*records) == outcome(*records[::-1]) == "published a"


def test_a_paper_may_be_retracted_again(outcome):
    history = dated("n2", "retraction", "2024-01-01") + RETRACTED + REINSTATED
    assert outcome(record("a", updated_by=history), REINSTATEMENT) == "published a retracted"
    again = record("n2", f"Retraction: {TITLE}", issued="2024-01-01", update_to=update("a"))
    assert outcome(record("a", updated_by=RETRACTED + REINSTATED), again) == "published a retracted"
    assert outcome(record("a"), RETRACTION, REINSTATEMENT, again) == "published a retracted"


def test_a_reinstatement_does_not_turn_the_retraction_into_the_paper(outcome):
    assert outcome(notice(), REINSTATEMENT | {"update-to": []}) == "not_found"


@pytest.mark.parametrize("overwritten", [{}, {"title": ["RETRACTED"], "author": []}])
def test_a_reinstatement_ends_a_stored_retraction(services, tmp_path, overwritten):
    services.works = [record("a", f"RETRACTED: {TITLE}", updated_by=RETRACTED)]
    assert package.track(write_csv(tmp_path / "e.csv", [row("1")]), as_of="2023-02-01")["flags"][0] == "retracted"
    services.works[0] |= {"updated-by": RETRACTED + REINSTATED} | overwritten
    package.track(as_of="2024-03-01")  # a record that this search no longer finds is refreshed by the next run
    outcomes = package.track(as_of="2024-03-01").fillna({"flags": ""})
    assert outcomes[["doi", "flags"]].values.tolist() == [["10.5555/a", ""]]


def test_a_reinstatement_in_a_later_data_file_ends_the_flag(tmp_path):
    elsewhere("index", write_jsonl(tmp_path / "1.jsonl", [record("a"), RETRACTION]))
    assert package.track(write_csv(tmp_path / "e.csv", [row("1")]), source="snapshot")["flags"][0] == "retracted"
    elsewhere("index", write_jsonl(tmp_path / "2.jsonl", [REINSTATEMENT | {"title": ["Notice"], "author": []}]))
    assert package.track(source="snapshot").fillna({"flags": ""})["flags"][0] == ""


def test_an_earlier_version_is_a_candidate_whatever_its_title(services, settings):
    earlier = record("v1", "Quite other words", "Windlesham, Uri")
    services.works = [earlier, record("v2", update_to=update("v1", "new_version"))]
    found = find_candidates(Crossref(settings), Manuscript("M", TITLE))
    assert {work.doi for work in found} == {"10.5555/v1", "10.5555/v2"}


def test_figures_do_not_crowd_out_the_article(outcome):
    figures = [record(f"f{n}", f"Figure {n} from {TITLE}", type="posted-content") for n in range(25)]
    assert outcome(*figures, record("a", TITLE.replace("slow", "slowed"))) == "published a"


def test_a_cochrane_review_is_found_and_an_encyclopedia_is_not(outcome):
    entry = {"type": "reference-entry"}
    assert outcome(record("a", container_title=["Cochrane Database of Systematic Reviews"], **entry)) == "published a"
    assert outcome(record("a", container_title=["Encyclopedia of Voles"], **entry)) == "not_found"
