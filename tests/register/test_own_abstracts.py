"""A manuscript's abstract, from the export to its dossier."""

from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from elsewhere.exports.reader import read_export
from elsewhere.register.manuscripts import read_manuscripts
from elsewhere.store import facts
from elsewhere.store.areas import LOOKUP, MAIN
from elsewhere.store.home import Home
from elsewhere.store.schemas.facts import SEARCHES
from elsewhere.store.table import Table, with_columns
from elsewhere.tracking.dossiers import dossiers
from elsewhere.tracking.scoring import batches
from made_up import HEADER, TEAM, TITLE, abstract, papers, record, row, write_csv
from user import succeed

FIRST, SECOND = abstract(1), abstract(2)
[OTHER] = papers(1)


def export(path, *rows):
    return write_csv(path, rows, [*HEADER, "Abstract"])


def held(settings, area=MAIN):
    home = Home.of(settings, area)
    keys = read_manuscripts(home)["manuscript_key"].to_pylist()
    return sorted(one.manuscript.abstract for batch in dossiers(home, keys, settings.today) for one in batch)


@pytest.mark.parametrize(
    "heading",
    ["abstract", "poa_m_abstract_tag", "Article abstract", "Resumen", "Resumo", "Zusammenfassung", "Résumé", "Abstrak"],
)
def test_each_systems_heading_is_read_and_its_markup_dropped(settings, tmp_path, heading):
    cell = f"<p><strong>Abstract:</strong>&nbsp;{FIRST.replace('show', 'LTLTiGTGTshowLTLT/iGTGT')}</p>"
    path = write_csv(tmp_path / "e.csv", [[*row("A"), cell], [*row("B", *OTHER), "n/a"]], [*HEADER, heading])
    assert [one.abstract for one in read_export("e.csv", path.read_bytes(), settings).manuscripts] == [FIRST, ""]


@pytest.mark.parametrize(
    ("cells", "kept"),
    [
        ({"A-1": [FIRST], "A-1.R1": [""]}, FIRST),
        ({"A-1.R1": [SECOND], "A-1": [FIRST]}, SECOND),
        ({"A-1": ["", FIRST]}, FIRST),
    ],
)
def test_the_last_abstract_of_several_rows_is_kept(settings, tmp_path, cells, kept):
    path = export(tmp_path / "e.csv", *([*row(name), text] for name, texts in cells.items() for text in texts))
    assert [one.abstract for one in read_export("e.csv", path.read_bytes(), settings).manuscripts] == [kept]


def test_a_new_abstract_is_a_change_that_costs_a_scoring_and_no_search(settings, services, tmp_path, monkeypatch):
    services.works, judged, judge = [record("a"), record("b", *OTHER)], [], batches.judge
    monkeypatch.setattr(batches, "judge", lambda batch, *rest: judged.extend(batch) or judge(batch, *rest))
    succeed("track", write_csv(tmp_path / "0.csv", [row("A"), row("B", *OTHER)]), "--as-of", "2022-06-01")
    steps = [(FIRST, FIRST, 1), ("", FIRST, 0), (SECOND, SECOND, 1)]
    for number, (given, kept, changed) in enumerate(steps, 1):
        judged.clear()
        path = export(tmp_path / f"{number}.csv", [*row("A"), given], [*row("B", *OTHER), ""])
        # Long enough after the search that an unsettled manuscript would be due.
        said = succeed("track", path, "--as-of", "2022-09-01", "--refresh-days", "999")
        assert f"0 new, {changed} changed" in said
        assert [one.manuscript.abstract for one in judged] == [kept] * changed
        assert held(settings) == ["", kept]
    assert len(services.searches) == 2
    succeed("withdraw", "3.csv")
    assert held(settings) == ["", FIRST]


def test_only_scoring_loads_the_texts(settings, services, tmp_path, monkeypatch):
    succeed("track", export(tmp_path / "1.csv", [*row("A"), FIRST]))
    loaded, read = [], Table.read

    def watched(*given, **named):
        rows = read(*given, **named)
        loaded.extend(rows["abstract"].drop_null().to_pylist() if "abstract" in rows.column_names else ())
        return rows

    monkeypatch.setattr(Table, "read", watched)
    succeed("track", export(tmp_path / "2.csv", [*row("B", *OTHER), SECOND]))
    for command in (["track"], ["link"], ["journals"], ["track", "--format", "sage", "--out", tmp_path / "o.csv"]):
        succeed(*command)
    assert loaded == [SECOND]


def test_it_is_erased_with_its_manuscript(settings, services, tmp_path):
    def stored():
        return "".join(str(pq.read_table(path).to_pylist()) for path in Path(settings.home).rglob("*.parquet"))

    path = export(tmp_path / "1.csv", [*row("A"), FIRST], [*row("B", *OTHER), SECOND])
    succeed("track", path, export(tmp_path / "2.csv", [*row("A"), abstract(3)]))
    succeed("lookup", path, "--out", tmp_path / "o.csv")
    assert FIRST in stored() and abstract(3) in stored()
    succeed("erase", "--manuscript", "A", "--yes")
    assert FIRST not in stored() and abstract(3) not in stored() and SECOND in stored()


def test_a_search_of_format_1_is_repeated_once_where_abstracts_can_help(settings, services, tmp_path):
    settled, without = papers(2)
    services.works = [record("b", *settled)]
    rows = [*row("A"), FIRST], [*row("B", *settled), SECOND], [*row("C", *without), ""]
    succeed("track", export(tmp_path / "e.csv", *rows))
    facts.rewrite(
        Home.of(settings),
        SEARCHES,
        lambda rows: with_columns(rows, source=pa.nulls(len(rows)), checksum=pa.nulls(len(rows))),
    )
    succeed("track")
    succeed("track")
    [again] = services.searches[3:]
    assert again.startswith(TITLE)


def test_lookup_keeps_the_abstract_that_any_sheet_gave(settings, services, tmp_path):
    for given, kept in (("", ""), (FIRST, FIRST), ("", FIRST)):
        sheet = write_csv(tmp_path / "s.csv", [[TITLE, TEAM, given]], ["Title", "Authors", "Abstract"])
        succeed("lookup", sheet, "--out", tmp_path / "o.csv")
        assert held(settings, LOOKUP) == [kept]
    assert len(services.searches) == 1
