"""Links a home's records, together with whatever files a user names."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import pyarrow as pa
import pyarrow.compute as pc

from elsewhere.jobs.refresh import refresh
from elsewhere.linking.articles import REMARKS, store_what_to_link
from elsewhere.settings import Settings
from elsewhere.store import derived
from elsewhere.store.home import Home, stamp
from elsewhere.store.home_settings import Extra, ask_for
from elsewhere.store.locks import Lock
from elsewhere.store.schemas.linking import ARTICLE_SOURCES, ARTICLES, RETIRED_IDS
from elsewhere.store.table import Table


@dataclass(frozen=True)
class Linked:
    records: pa.Table  # the rows of `article_sources`
    retired: int  # how many merged ids have just gone out of use
    remarks: list[str]  # on files and rows; never a title or a name

    @property
    def articles(self) -> int:
        return len(self.records["merged_id"].unique())


def link(
    settings: Settings, corpora: Sequence[Path] = (), lists: dict[Table, Path] | None = None, cores: int = 1
) -> Linked:
    """Links everything. `corpora` and `lists` take the place of those that were named last time."""
    home = Home.of(settings)
    with home.lock(Lock.LINKING):  # so that the result is for these files, and not for another command's
        began = stamp()
        remarks = store_what_to_link(settings, corpora, lists or {}, cores)
        ask_for(home, Extra.FINDINGS, Extra.ARTICLES)
        refresh(settings, cores=cores, insist_on=[ARTICLES])
        retired = derived.read(home, RETIRED_IDS).filter(pc.field("run") > began)["old_merged_id"].unique()
        return Linked(derived.read(home, ARTICLE_SOURCES), len(retired), remarks + home.note(REMARKS)["remarks"])
