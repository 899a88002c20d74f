"""Lists the manuscripts behind a figure, filtered and sorted as a query string asks."""

from dataclasses import asdict, dataclass, replace
from datetime import date
from urllib.parse import urlencode

import pyarrow as pa
import pyarrow.compute as pc

from elsewhere.analytics.tables import analytics_within
from elsewhere.desk.flags import FLAG_EVIDENCE, dismissed_flags
from elsewhere.desk.news import changes_since, read_since
from elsewhere.errors import InputError
from elsewhere.register.visible_journals import VisibleJournals
from elsewhere.reports.figures import Choice
from elsewhere.settings import Settings
from elsewhere.store.home import Home
from elsewhere.store.schemas.analytics import PLACES, UNKNOWN
from elsewhere.store.schemas.tracking import ACCEPTED_OUTCOMES
from elsewhere.store.table import among, without
from elsewhere.text.searching import word_pattern
from elsewhere.tracking.current import current_outcomes

SORTS = ("manuscript_id", "title", "decided", "status", "match_journal", "published_on", "citations")
SEGMENTS = ("stage", "article_type", "editor", "country")
_SEARCHED = ("manuscript_id", "title", "authors", "match_journal", "doi")
_NEEDED = (*FLAG_EVIDENCE, "moved", *SORTS, *SEGMENTS, *_SEARCHED)
_MOST_WORDS = 10
_LONGEST_WORD = 60


@dataclass(frozen=True)
class Listing:
    """Each field is a parameter of the list's address. Empty means any."""

    journal: str = ""
    period: str = ""
    q: str = ""
    status: str = ""  # or several, with commas
    flag: str = ""  # one that is not dismissed; or `any` such but in_house; or `dismissed`
    destination: str = ""  # a journal's `venue` in `destinations`
    publisher: str = ""  # a publisher's
    editor: str = ""
    stage: str = ""
    article_type: str = ""
    country: str = ""
    moved: str = ""  # or `unknown`, for a published one that has no figure
    kept: str = ""  # in_house or lost
    change: str = ""
    since: str = ""
    rated: str = ""  # only papers that have citations a year
    unit: str = ""  # `papers` lists a paper once, however often it was rejected
    decision: str = ""  # `accepted` lists those instead
    sort: str = ""  # with a minus before it, descending

    def query(self, **changed: object) -> str:
        return urlencode({name: value for name, value in (asdict(self) | changed).items() if value})

    def but(self, **changed: str) -> "Listing":
        return replace(self, **changed)


def _has_flag(rows: pa.Table, flag: str) -> pa.ChunkedArray:
    flags = pc.fill_null(rows["flags"], "")
    if flag == "any":
        return pc.invert(pc.is_in(flags, value_set=pa.array(["", "in_house"])))
    return pc.match_substring(pc.binary_join_element_wise("", flags, "", " "), f" {flag} ")


def _flagged(home: Home, rows: pa.Table, flag: str) -> pa.Table:
    """Returns the manuscripts with this flag. One that is dismissed counts only when `dismissed` is asked for."""
    dismissed = dismissed_flags(home, rows)
    if flag == "dismissed":
        return among(rows, "manuscript_key", list(dismissed))
    cleared = []
    for row in among(rows, "manuscript_key", list(dismissed)).select(["manuscript_key", "flags"]).to_pylist():
        asked_for = set(row["flags"].split()) - {"in_house"} if flag == "any" else {flag}
        if asked_for <= dismissed[row["manuscript_key"]]:
            cleared.append(row["manuscript_key"])
    return without(rows.filter(_has_flag(rows, flag)), "manuscript_key", cleared)


def _kept(rows: pa.Table, listing: Listing) -> pa.Table:
    """Returns the published manuscripts that stayed in house, or the others.

    A paper is in house if it is so for any of its manuscripts, as in the analytics.
    """
    published = rows.filter(pc.field("status") == "published")
    name = "doi" if listing.unit == "papers" else "manuscript_key"
    in_house = published.filter(_has_flag(published, "in_house"))[name]
    return (among if listing.kept == "in_house" else without)(published, name, in_house)


def _placed(rows: pa.Table, places: pa.Table, listing: Listing) -> pa.Table:
    for column, venue in (("journal_venue", listing.destination), ("publisher_venue", listing.publisher)):
        places = places.filter(pc.field(column) == venue) if venue else places
    places = places.filter(pc.field("citations_a_year").is_valid()) if listing.rated else places
    return among(rows, "manuscript_key", places["manuscript_key"])


def _changed(home: Home, rows: pa.Table, listing: Listing) -> pa.Table:
    changes = changes_since(home, read_since(listing.since) if listing.since else date.min)
    changes = changes.filter(pc.field("change") == listing.change) if listing.change else changes
    return among(rows, "manuscript_key", changes["manuscript_key"])


def _with_words(rows: pa.Table, typed: str) -> pa.Table:
    for word in typed.split()[:_MOST_WORDS]:
        text = pc.binary_join_element_wise(*(rows[name] for name in _SEARCHED), pa.scalar(" "), null_handling="skip")
        rows = rows.filter(pc.match_substring_regex(text, word_pattern(word[:_LONGEST_WORD]), ignore_case=True))
    return rows


def _one_a_paper(rows: pa.Table) -> pa.Table:
    rows = rows.filter(pc.field("status") == "published")
    return rows.filter(pa.array(~rows["doi"].to_pandas().duplicated().to_numpy(), pa.bool_()))


def _sorted(rows: pa.Table, sort: str) -> pa.Table:
    name = sort.removeprefix("-")
    if name not in SORTS:
        raise InputError(f"sort must be one of: {', '.join(SORTS)}.")
    values = pc.utf8_lower(rows[name]) if pa.types.is_string(rows[name].type) else rows[name]
    order = [("value", "ascending" if name == sort else "descending"), ("key", "ascending")]
    return rows.take(pc.sort_indices(pa.table({"value": values, "key": rows["manuscript_key"]}), order))


def all_listable(
    settings: Settings, listing: Listing, visible: VisibleJournals, columns: list[str] | None = None
) -> pa.Table:
    """Returns every visible outcome, with these columns and those that the filters need. None gives all columns."""
    columns = columns and list(dict.fromkeys([*columns, *_NEEDED]))
    if listing.decision == "accepted":
        return visible.filter(current_outcomes(settings, columns, table=ACCEPTED_OUTCOMES))
    return visible.filter(current_outcomes(settings, columns))


def listed(settings: Settings, rows: pa.Table, listing: Listing, visible: VisibleJournals) -> pa.Table:
    """Filters and sorts the rows of `all_listable`."""
    rows = Choice(listing.journal, listing.period).of_manuscripts(rows)
    for name in SEGMENTS:
        if segment := getattr(listing, name):
            rows = rows.filter(pc.equal(pc.fill_null(rows[name], UNKNOWN), segment))
    rows = _kept(rows, listing) if listing.kept else rows
    if listing.moved:
        rows = rows.filter(
            (pc.field("status") == "published") & (pc.coalesce(pc.field("moved"), UNKNOWN) == listing.moved)
        )
    rows = among(rows, "status", listing.status.split(",")) if listing.status else rows
    rows = _flagged(Home.of(settings), rows, listing.flag) if listing.flag else rows
    if listing.destination or listing.publisher or listing.rated:
        rows = _placed(rows, analytics_within(settings, visible, [PLACES])[PLACES], listing)
    rows = _changed(Home.of(settings), rows, listing) if listing.change or listing.since else rows
    rows = _with_words(rows, listing.q)
    rows = _one_a_paper(rows) if listing.unit == "papers" else rows
    return _sorted(rows, listing.sort) if listing.sort else rows
