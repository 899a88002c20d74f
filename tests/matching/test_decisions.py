"""Decisions by the shipped model, with a made-up case for each way in which a match can go wrong."""

from dataclasses import replace
from datetime import date

import pytest

from elsewhere.exports.name_column import NameStyle
from elsewhere.matching.decision import decide, is_exact, score
from elsewhere.matching.features import compare
from elsewhere.matching.model import shipped_model
from elsewhere.matching.shortlist import shortlist
from elsewhere.matching.teams import Team, overlap
from elsewhere.matching.timing import appeared_about, as_of, published_on
from elsewhere.records import Author, Manuscript, Review
from elsewhere.services.crossref_record import parse_work
from elsewhere.tracking.dossiers import Dossier
from elsewhere.tracking.scoring.judging import judge_scored
from made_up import TEAM, TITLE, record

OTHERS = "Windlesham, Uri; Oakhollow, Tala"


def manuscript(title=TITLE, authors=TEAM, **more):
    names = tuple(NameStyle(inverted=True).read(authors))
    return Manuscript("M", title, names, "J", date(2021, 3, 1), date(2021, 6, 15), **more)


def judged(*records, ours=None, reviews=()):
    """Returns the match and the scored candidates, for a manuscript that these Crossref records were found for."""
    ours = ours or manuscript()
    candidates = compare(ours, list(map(parse_work, records)))
    score(candidates, shipped_model())
    return judge_scored(Dossier(ours, [], list(reviews)), candidates, shipped_model()).match, candidates


def match(*records, **options):
    return judged(*records, **options)[0]


def verdicts(*given):
    return [Review(verdict, f"10.5555/{doi}", "me", "20260101T000000") for verdict, doi in given]


def outcome(*records, **options):
    """Returns the status, and the DOI without its prefix."""
    found = match(*records, **options)
    return found.status, found.work and found.work.doi.removeprefix("10.5555/")


NOT_THE_PAPER = [
    {"title": f"Corrigendum to “{TITLE}”"},
    {"title": f"Author Correction: {TITLE}"},
    {"title": f"{TITLE}: Erratum"},
    {"title": f"Retraction Note: {TITLE}"},
    {"title": f"Comment on ‘{TITLE}’"},
    {"title": f"Authors’ reply: {TITLE}"},
    {"title": f"Response to the letter on {TITLE}"},
    {"title": f"{TITLE}—Reply"},
    {"title": f"Decision letter: {TITLE}"},
    {"title": f"Supplementary material to {TITLE}", "type": "posted-content"},
    {"title": f"Abstract 4021: {TITLE}"},
    {"title": f"OP12.3 {TITLE}", "page": "A7"},
    {"issue": "Suppl 2", "page": "S41-S42"},
    {"update_to": [{"DOI": "10.5555/other", "type": "correction"}]},
    {"type": "dataset"},
    {"type": "component"},
    {"type": "peer-review"},
    {"authors": OTHERS},
]


@pytest.mark.parametrize("fields", NOT_THE_PAPER, ids=str)
def test_what_is_not_the_paper(fields):
    assert outcome(record("x", **fields)) == ("not_found", None)
    assert outcome(record("x", **fields), record("paper", f"{TITLE} in Devon")) == ("published", "paper")


@pytest.mark.parametrize(
    "title",
    ["Correction of lens distortion in drone images", "Response of voles to hedgerow gaps",
     "P53 loss in vole liver tumours",
     "CoVeR: covariate vectors for vole surveys", "Comment on “Voles avoid open ground”"],
)  # fmt: skip
def test_papers_that_only_sound_like_something_else(title):
    assert outcome(record("a", title), ours=manuscript(title)) == ("published", "a")


def test_a_full_paper_in_a_supplement_is_a_paper():
    assert outcome(record("a", issue="Suppl 1", page="S10-S22")) == ("published", "a")


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        (f"{TITLE}. I. Theory", f"{TITLE}. II. Trials"),
        (f"{TITLE}, part 1", f"{TITLE}, Part Two"),
        (TITLE, f"{TITLE} II"),
        (f"{TITLE} in 2018", f"{TITLE} in 2020"),
        (f"{TITLE}: a randomised trial", f"{TITLE}: protocol for a randomised trial"),
    ],
)
def test_another_part_year_or_protocol_goes_to_a_person(ours, theirs):
    assert outcome(record("x", theirs), ours=manuscript(ours))[0] == "review"
    assert outcome(record("x", theirs), record("a", ours), ours=manuscript(ours)) == ("published", "a")


def test_a_preprint_alone_and_with_a_link():
    assert match(record("10.2139/ssrn.1")).status == "preprint_only"
    link = {"is-preprint-of": [{"id-type": "doi", "id": "10.5555/far"}]}
    preprint = record("pre", type="posted-content", relation=link)
    article = record("far", "Rodents on farms")
    found = match(preprint, article)
    assert (found.status, found.work.doi, found.preprint.doi) == ("published", "10.5555/far", "10.5555/pre")
    assert outcome(preprint) == ("review", "far")
    assert outcome(preprint, record("far", "Rodents on farms", OTHERS)) == ("review", "far"), "a DOI can be mistyped"


def test_an_articles_data_is_not_the_preprint_that_it_names():
    article = record("a", relation={"has-preprint": [{"id-type": "doi", "id": "10.5555/data"}]})
    assert match(article).preprint.doi == "10.5555/data"
    assert match(article, record("data", f"Data from {TITLE}", type="posted-content")).preprint is None


def test_the_journal_article_wins_over_the_conference_paper():
    conference = record("talk", type="proceedings-article", issued="2020-07-01")
    assert outcome(conference, record("a", f"{TITLE} on farms")) == ("published", "a")


@pytest.mark.parametrize(
    "fields",
    [
        {"title": TITLE.replace("field", "bank")},
        {"subtitle": ["A second look"]},
        {"type": "proceedings-article"},
    ],
    ids=str,
)
def test_the_exact_article_wins_over_an_earlier_and_likelier_sister(fields):
    sister = record("sister", issued="2021-08-01", **fields)
    assert outcome(sister) == ("published", "sister")
    _, candidates = judged(sister, record("true"))
    candidates[0].probability = 0.9999
    candidates[1].probability = 0.9
    assert decide(manuscript(), candidates, shipped_model()).work.doi == "10.5555/true"
    assert outcome(sister, record("true"), reviews=verdicts(("accept", "sister"))) == ("published", "sister")


def test_the_exact_article_wins_over_the_link_of_a_sisters_preprint():
    link = {"is-preprint-of": [{"id-type": "doi", "id": "10.5555/far"}]}
    preprint = record("pre", TITLE.replace("field", "bank"), type="posted-content", relation=link)
    sister = preprint, record("far", "Rodents on farms")
    assert outcome(*sister) == ("published", "far")
    assert outcome(*sister, record("true")) == ("published", "true")


@pytest.mark.parametrize(
    "ours",
    [
        manuscript(authors=""),
        manuscript(authors="Aldermoor, Ada", all_authors=False),
        manuscript(authors="Corvane; Aldermoor; Brightwell"),
    ],
)
def test_poorer_exports_still_match(ours):
    assert outcome(record("a", f"{TITLE} in Devon"), ours=ours) == ("published", "a")


def test_a_title_alone_is_not_enough_when_it_is_general_or_shared():
    assert outcome(record("a", "Introduction"), ours=manuscript("Introduction", ""))[0] != "published"
    assert outcome(record("a"), record("b", authors=OTHERS), ours=manuscript(authors=""))[0] == "review"


def test_an_accusation_needs_more_than_a_likely_match():
    reworded = "Gaps in hedgerows and the slow dispersal of voles"
    assert outcome(record("a", reworded)) == ("published", "a")
    assert match(record("a", reworded, issued="2020-01-05")).status != "published"


@pytest.mark.parametrize(
    ("ours", "theirs", "same"),
    [
        (Author("Wang", "Lei"), Author("Wang", "Lin"), False),
        (Author("Wang", "Lei"), Author("Wang", "L."), True),
        (Author("Xiaolan", "Zhu"), Author("Zhu", "Xiao-Lan"), True),
        (Author("López", "Ana García"), Author("García López", "Ana"), True),
        (Author("Larkfield", "Chris"), Author("Larkfield", "Christopher J."), True),
        (Author("Larkfield", "Ada", "id-1"), Author("Mossbridge", "Adelaide", "id-1"), True),
        (Author("Wang", "Lei", "id-1"), Author("Wang", "Lei", "id-2"), False),
        (Author("Орлова", "Анна"), Author("Orlova", "Anna"), True),
    ],
)
def test_who_is_the_same_person(ours, theirs, same):
    assert bool(overlap(Team((ours,)), Team((theirs,))).pairs) == same


def on(*parts):
    """Returns a date in Crossref's form."""
    return {"date-parts": [list(parts)]}


@pytest.mark.parametrize(
    ("dates", "period"),
    [
        ({"issued": "2021-04"}, "2021-04"),
        ({"issued": "2021-10", "published_online": on(2021, 4, 2)}, "2021-04-02"),
        ({"issued": "2021-04", "created": on(2021, 9, 9)}, "2021-04"),
        ({"issued": "", "created": on(2021, 4, 2)}, "2021-04-02"),
    ],
)
def test_a_paper_is_dated_by_its_publishers_earliest_date(dates, period):
    assert published_on(parse_work(record("a", **dates))) == period


def test_a_retraction_is_a_flag_whatever_else_has_updated_the_paper():
    assert match(record("a", updated_by=[{"type": "erratum"}, {"type": "retraction"}])).flags == ("retracted",)


@pytest.mark.parametrize(
    ("dates", "period"),
    [
        ({"issued": "2021-09"}, "2021-04-02"),
        ({"issued": "2022", "published_online": on(2021, 5, 2)}, "2021-04-02"),
        ({"issued": "2021-09", "published_online": on(2021, 4, 20)}, "2021-04-20"),
    ],
)
def test_a_cover_date_in_the_future_gives_way(dates, period):
    work = parse_work(record("a", created=on(2021, 4, 2), **dates))
    assert published_on(as_of(work, date(2021, 5, 1))) == period


@pytest.mark.parametrize(
    "dates",
    [
        {"issued": "2021-05", "created": on(2021, 4, 2)},
        {"issued": "2021-05-01", "created": on(2021, 4, 2)},
        {"issued": "2021-09"},
        {"issued": "2021-09", "created": on(2099, 1, 1)},
    ],
)
def test_a_cover_date_stays_if_it_has_begun_or_nothing_is_earlier(dates):
    work = parse_work(record("a", **dates))
    assert as_of(work, date(2021, 5, 1)) is work


def test_an_early_registration_dates_a_paper_for_good():
    work = parse_work(record("a", issued="2021-12", created=on(2021, 4, 2)))
    for today in (date(2021, 7, 1), date(2022, 7, 1)):
        assert appeared_about(as_of(work, today)) == date(2021, 4, 2)


@pytest.mark.parametrize(
    ("dates", "day"),
    [
        ({"published_online": on(2021, 5, 9), "created": on(2021, 4, 2)}, date(2021, 5, 9)),
        ({"created": on(2021, 9, 3)}, date(2021, 9, 3)),
        ({"created": on(2023, 1, 1)}, date(2021, 9, 15)),
    ],
)
def test_when_a_paper_appeared(dates, day):
    assert appeared_about(parse_work(record("a", issued="2021-09", **dates))) == day


@pytest.mark.parametrize(
    ("fields", "exact"),
    [
        ({}, True),
        ({"title": TITLE.upper() + "."}, True),
        ({"authors": ""}, True),
        ({"authors": "Aldermoor, Ada; Brightwell, Bram"}, True),
        ({"authors": f"Aldermoor, Ada; {OTHERS}"}, False),
        ({"title": TITLE.replace("field", "bank")}, False),
        ({"subtitle": ["A second look"]}, False),
        ({"type": "proceedings-article"}, False),
    ],
)
def test_only_the_very_article_ends_the_watch(fields, exact):
    found, candidates = judged(record("a", **fields))
    assert (found.status, is_exact(found, candidates)) == ("published", exact)


def test_an_acceptance_ends_the_watch_whatever_was_refused_since():
    records = record("a", f"{TITLE} in Devon"), record("b")
    assert is_exact(*judged(*records, reviews=verdicts(("accept", "a"), ("refuse", "b"))))
    assert not is_exact(*judged(*records, reviews=verdicts(("refuse", "b"))))


def test_an_acceptance_ends_the_watch_however_its_reason_is_worded():
    found, candidates = judged(record("a", f"{TITLE} in Devon"), reviews=verdicts(("accept", "a")))
    assert is_exact(replace(found, reason=""), candidates)


def test_verdicts_stack_and_undo():
    def said(*given):
        reviews = verdicts(*given)
        return outcome(record("a"), record("b", f"{TITLE} in Devon"), record("c", "Owls", OTHERS), reviews=reviews)

    assert said() == ("published", "a")
    assert said(("refuse", "a")) == ("published", "b")
    assert said(("refuse", "a"), ("refuse", "b")) == ("not_found", None)
    assert said(("accept", "c")) == ("published", "c")
    assert said(("accept", "c"), ("refuse", "c")) == said(("accept", "c"), ("undo", "")) == ("published", "a")


def test_the_shortlist_keeps_the_team_and_the_title_and_drops_the_rest():
    works = [
        parse_work(one)
        for one in (record("team", "Owls"), record("title", authors=OTHERS), record("x", "Owls", OTHERS))
    ]
    assert {work.doi for work in shortlist(manuscript(), works)} == {"10.5555/team", "10.5555/title"}
