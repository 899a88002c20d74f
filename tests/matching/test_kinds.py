"""What kind of record a work is, and whether it proves a full publication."""

import pytest

from elsewhere.matching.kinds import doubt_of_full_publication, is_preprint, kind_of
from elsewhere.matching.titles import title_of
from elsewhere.services.crossref_record import parse_work
from made_up import TITLE, record


def work(doi="a", title="{}", **fields):
    return parse_work(record(doi, title.format(TITLE), **fields))


def kind(ours=TITLE, **fields):
    return kind_of(work(**fields), title_of(ours))


POSTED = {"type": "posted-content", "container_title": []}
RECORDS = {
    "abstract": [
        {"issue": "S1"},
        {"issue": "Supplement_2", "page": "412-414"},
        {"issue": "15_suppl", "page": "e15012"},
        {"issue": "5S", "references_count": 3},
        {"volume": "35 Suppl 1"},
        {"page": "iv23-iv24"},
        {"page": "1234S-5S"},
        {"page": "A12"},
        {"container_title": ["Vole Science Abstracts"]},
        {**POSTED, "doi": "egusphere-egu22-17"},
        {**POSTED, "group_title": "display"},
    ],
    "news": [
        {"authors": "", "page": "14-15"},
        {"authors": "", "page": "14"},
        {"title": "Digest: {}"},
        {"container_title": ["Vole News"], "page": "3-3"},
    ],
    "summary": [
        {"title": "Plain language summary of {}"},
        {"title": "{}: a plain-language summary"},
        {"title": "Infographic. {}"},
        {"title": "Summary of: {}"},
    ],
    "video": [{"title": "Video Abstract: {}"}, {"title": "{} [Video]"}, {"container_title": ["Vole Videos"]}],
    "deleted": [{"container_title": ["CrossRef Listing of Deleted DOIs"]}],
    "supplement": [
        {**POSTED, "title": "Data from {}"},
        {**POSTED, "title": "Figure 2 from {}"},
        {**POSTED, "title": "Supplementary Methods from {}"},
        {**POSTED, "title": "Movie S1 from {}"},
    ],
    "notice": [
        {"title": "Correction for Aldermoor et al., {}"},
        {"title": "Correction for Aldermoor and Brightwell, {}"},
        {"title": "Reinstatement: {}"},
    ],
    "reply": [{"title": "{}: Response to Comment"}, {"title": "{}: Response"}, {"title": "{}: a reply to Quillon"}],
    "not_a_paper": [{"type": "reference-entry", "container_title": ["Encyclopedia of Voles"]}],
    "preprint": [POSTED, {**POSTED, "group_title": "Ecology"}],
    "article": [
        {"issue": "S1", "page": "S10-S19"},
        {"issue": "Suppl 1", "references_count": 40},
        {"container_title": ["Abstract and Applied Analysis"]},
        {"container_title": ["Journal of Dietary Supplements"], "page": "7"},
        {"container_title": ["Signal and Video Processing"]},
        {"authors": "", "page": "14-29"},
        {"title": "{}: response to treatment"},
        {"title": "{} (with video)"},
        {"type": "reference-entry", "container_title": ["Cochrane Database of Systematic Reviews"]},
    ],
}


@pytest.mark.parametrize(("expected", "fields"), [(name, fields) for name in RECORDS for fields in RECORDS[name]])
def test_a_record_shows_its_kind(expected, fields):
    assert kind(**fields) == expected


@pytest.mark.parametrize(
    "title", ["Correction for attenuation in vole counts", "Data from collars show where voles go", "Digest: voles"]
)
def test_the_manuscript_may_itself_have_such_a_title(title):
    assert kind(ours=title, title=title) == "article"
    assert kind(ours=title, title=title, **POSTED) == "preprint"


def test_the_correction_of_such_a_paper_is_still_a_notice():
    ours = "Correction for attenuation in vole counts"
    assert kind(ours=ours, title=f"Correction for Aldermoor, {ours}") == "notice"


def test_a_posted_abstract_is_no_preprint():
    assert not is_preprint(work(**POSTED, group_title="oral"))


@pytest.mark.parametrize(
    ("fields", "doubt"),
    [
        ({}, ""),
        ({"page": "1-1"}, ""),
        ({"page": "101-4"}, ""),
        ({"page": "e0123"}, ""),
        ({"page": "104512"}, ""),
        ({"page": "45", "article_number": "45"}, ""),
        ({"page": "431.e1-431.e9"}, ""),
        ({"page": "11-12", "references_count": 25}, ""),
        ({"type": "proceedings-article", "page": "1-6"}, ""),
        ({"issue": "S1", "page": "S10-S19"}, ""),
        ({"page": "11-12"}, "it has only two pages"),
        ({"page": "11-11"}, "it has only one page"),
        ({"page": "11"}, "it may have only one page"),
        ({"issue": "S1", "page": "10-13"}, "it seems to be in a supplement"),
        ({"container_title": ["Extended Abstracts on Voles"]}, "it is in a series of abstracts"),
    ],
)
def test_what_proves_a_full_publication(fields, doubt):
    assert kind(**fields) == "article"
    assert doubt_of_full_publication(work(**fields)) == doubt
