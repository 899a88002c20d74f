"""The analytics tables, from outcomes."""

from datetime import date

import numpy as np
import pandas as pd
import pyarrow as pa

from elsewhere.analytics.segments import UNKNOWN, Segments, cohorts
from elsewhere.analytics.survival import kaplan_meier
from elsewhere.records import STATUSES
from elsewhere.settings import Settings
from elsewhere.store import derived
from elsewhere.store.analytics_schemas import (
    AUDIT,
    CITATION_RATES,
    DESTINATIONS,
    FATE,
    GOT_AWAY,
    INTEGRITY,
    TIME_TO_PUBLICATION,
)
from elsewhere.store.home import Home
from elsewhere.store.schemas import ACCEPTED_OUTCOMES, OUTCOMES
from elsewhere.store.table import Table
from elsewhere.text.journals import journal_key

_DESTINATIONS, _MOST_CITED, _TIME_TO_APPEAR = 50, 10, 183


def _prepared(outcomes: pa.Table, today: date) -> pd.DataFrame:
    frame = outcomes.drop_columns(["authors", "match_authors"]).to_pandas(date_as_object=False)
    flags, is_published = frame["flags"].fillna(""), frame["status"] == "published"
    years = (pd.Timestamp(today) - frame["appeared_about"]).dt.days / 365.25
    return frame.assign(
        is_published=is_published,
        in_house=flags.str.contains("in_house"),
        flagged=~flags.isin(["", "in_house"]),
        citations_a_year=(frame["citations"] / years).where(is_published & (years >= 1)),
    )


def _fate(frame: pd.DataFrame, segments: Segments) -> pd.DataFrame:
    marks = pd.DataFrame({status: frame["status"] == status for status in STATUSES}).join(
        frame[["in_house", "flagged"]]
    )
    counts = segments.spread(marks).groupby("number").sum().reset_index()
    return segments.named(
        counts.assign(manuscripts=counts[list(STATUSES)].sum(axis=1), lost=counts["published"] - counts["in_house"])
    )


def _time_to_publication(frame: pd.DataFrame, segments: Segments) -> pd.DataFrame:
    end = frame["appeared_about"].where(frame["is_published"], frame["last_searched"])
    days = (end - frame["decided"].fillna(frame["submitted"])).dt.days.clip(lower=0)
    watched = pd.DataFrame({"days": days, "published": frame["is_published"]})[
        days.notna() & (frame["status"] != "pending")
    ]
    return segments.named(kaplan_meier(segments.spread(watched.astype({"days": np.int32}))))


def _top(ordered: pd.DataFrame, most: int) -> pd.DataFrame:
    ranked = ordered.assign(rank=ordered.groupby("number").cumcount() + 1)
    return ranked[ranked["rank"] <= most].sort_values(["number", "rank"])


def _destinations(frame: pd.DataFrame, segments: Segments) -> pd.DataFrame:
    found, kinds = frame[frame["is_published"]], []
    for kind in ("journal", "publisher"):
        codes, names = pd.factorize(found[f"match_{kind}"].fillna(UNKNOWN), sort=True)
        spread = segments.spread(found[["in_house"]].assign(code=codes))
        counts = spread.groupby(["number", "code"])["in_house"].agg(papers="size", in_house="sum").reset_index()
        top = _top(counts.sort_values("papers", ascending=False, kind="stable"), _DESTINATIONS)
        kinds.append(top.assign(kind=kind, destination=names.take(top["code"])))
    return segments.named(pd.concat(kinds))


def _citation_rates(frame: pd.DataFrame, segments: Segments, decision: str) -> pd.DataFrame:
    rates = segments.spread(frame[["citations_a_year"]].dropna()).groupby("number")["citations_a_year"]
    return segments.named(rates.agg(papers="size", median="median", mean="mean").reset_index()).assign(
        decision=decision
    )


def _got_away(frame: pd.DataFrame, segments: Segments) -> pd.DataFrame:
    lost = frame[frame["is_published"] & ~frame["in_house"] & (frame["citations"] > 0)]
    order = lost["citations"].sort_values(ascending=False, kind="stable").index
    top = _top(segments.spread(pd.DataFrame({"place": order}, index=order)), _MOST_CITED).reset_index(drop=True)
    papers = frame[[name for name in GOT_AWAY.schema.names[4:] if name in frame]].take(top["place"])
    return segments.named(top.join(papers.reset_index(drop=True)))


def _audit(frame: pd.DataFrame, segments: Segments) -> pd.DataFrame:
    waited = (frame["last_searched"] - frame["decided"].fillna(frame["submitted"])).dt.days
    frame = frame[(waited >= _TIME_TO_APPEAR) & (frame["status"] != "pending")]
    ours, theirs = (frame[name].fillna("").map(journal_key).astype("str") for name in ("journal", "match_journal"))
    at_home = frame["is_published"] & (frame["in_house"] | ((ours == theirs) & (ours != "")))
    marks = {
        "accepted": pd.Series(True, frame.index),
        "found_at_home": at_home,
        "found_elsewhere": frame["is_published"] & ~at_home,
        "review": frame["status"] == "review",
        "missed": frame["status"].isin(["not_found", "preprint_only"]),
    }
    return segments.named(segments.spread(pd.DataFrame(marks)).groupby("number").sum().reset_index()).query(
        "breakdown == 'all'"
    )


def analyse(outcomes: pa.Table, accepted: pa.Table, today: date) -> dict[Table, pa.Table]:
    rejections, baseline = _prepared(outcomes, today), _prepared(accepted, today)
    segments, baseline_segments = Segments(rejections), Segments(baseline)
    flagged = rejections[rejections["flagged"]]
    frames = {
        FATE: _fate(rejections, segments),
        TIME_TO_PUBLICATION: _time_to_publication(rejections, segments),
        DESTINATIONS: _destinations(rejections, segments),
        CITATION_RATES: pd.concat(
            [
                _citation_rates(rejections, segments, "rejected"),
                _citation_rates(baseline, baseline_segments, "accepted"),
            ]
        ),
        GOT_AWAY: _got_away(rejections, segments),
        INTEGRITY: flagged.assign(
            cohort=cohorts(flagged), confirmed=flagged["reason"].str.startswith("accepted by a person")
        ),
        AUDIT: _audit(baseline, baseline_segments),
    }
    return {table: table.build(pa.Table.from_pandas(frame, preserve_index=False)) for table, frame in frames.items()}


def publish_analytics(settings: Settings) -> None:
    home = Home.of(settings)
    with home.lock("publish"):
        outcomes, accepted = (derived.read(home, table) for table in (OUTCOMES, ACCEPTED_OUTCOMES))
        derived.publish(home, analyse(outcomes, accepted, settings.today))
