"""What the report and the workbook say of the worked case."""

from io import BytesIO

import openpyxl

from elsewhere.reports.captions import captions
from elsewhere.reports.charts import report_charts
from elsewhere.reports.files.outcomes import outcome_writers
from elsewhere.reports.listing import Listing
from elsewhere.reports.sentences import opening
from elsewhere.settings import Settings
from elsewhere.store.schemas.tracking import OUTCOMES
from worked_case import REJECTED, TODAY, WITHOUT_DATES, figures, paper


def test_the_opening_sentences():
    assert opening(figures()) == [
        "Of 6 rejected manuscripts, 5 have been searched, and of those 3 have been found published (60%).",
        "That would be 80% if the doubtful match were right.",
        "Allowing for recent rejections, an estimated 47% appear within a year of the decision, "
        "and half within 36 months.",
        "The leading destination is Rival (2 papers), and 1 stayed in your own journals.",
        "The typical paper is cited 2.0 times a year, against 3.0 for those you accepted; nothing is flagged.",
    ]


def test_no_share_is_given_before_the_first_search():
    assert opening(figures(REJECTED[5:])) == ["Of 1 rejected manuscript, none has been searched yet."]


def test_each_figure_says_what_it_leaves_out():
    case = figures([*REJECTED, *WITHOUT_DATES, paper("13", None)])
    assert opening(case)[3] == (
        "The estimate leaves out 1 manuscript for want of a date "
        "and times 2 manuscripts from submission for want of a decision date."
    )
    assert {name: caption.partition("Left out: ")[2] for name, caption in captions(case).items()} == {
        "time": "1 manuscript not yet searched; 1 manuscript for want of a date. "
        "Timed from submission, for want of a decision date: 2.",
        "journal": "1 paper with another journal, or none named.",
        "publisher": "4 papers with another publisher, or none named.",
        "citations": "1 rejected paper too recent, or without a date or a count.",
        "got_away": "1 paper kept in house; 1 paper since retracted.",
    }


def test_the_chart_tells_namesakes_apart():
    case = figures([paper("1", "Medicine", match_issns="1111-1111"), paper("2", "Medicine", match_issns="2222-2222")])
    assert report_charts(case, Listing())["journal"]["layout"]["yaxis"]["ticktext"] == [
        "1111-1111 Medicine",
        "2222-2222 Medicine",
    ]


def test_pending_manuscripts_lower_no_share_in_the_workbook():
    outcome_writers(Settings.load(as_of=TODAY))[".xlsx"](OUTCOMES.build(REJECTED), file := BytesIO())
    summary = list(openpyxl.load_workbook(file)["Summary"].values)[-7:]
    assert [row[1:] for row in summary] == [(3, 0.6), (1, 0.2), (0, 0), (1, 0.2), (5, 1), (1, None), (6, None)]
