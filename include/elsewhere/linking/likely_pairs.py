"""Keeps the matcher's view of which manuscripts may be one, and tells which of those pairs still hold.

Comparing all manuscripts is slow, so a DAG may do it well after they have changed. Each pair therefore notes what was
compared, and one whose manuscripts, code or model have changed since is used nowhere until it has been compared again.
"""

import pyarrow as pa
import pyarrow.compute as pc

from elsewhere.linking.resubmissions import likely_pairs
from elsewhere.records import digest
from elsewhere.register.manuscripts import read_manuscripts
from elsewhere.settings import Settings
from elsewhere.store import derived
from elsewhere.store.code_version import CODE_VERSION
from elsewhere.store.erasures import keys_being_erased
from elsewhere.store.home import Home
from elsewhere.store.models import Models
from elsewhere.store.schemas.linking import LIKELY_PAIRS
from elsewhere.store.table import TEXT, with_columns, without

_SUBMISSION_ORDER = ("submitted", "decided", "journal", "manuscript_id", "manuscript_key")


def manuscripts_as_submitted(home: Home) -> pa.Table:
    """Returns the whole register, the earliest submission first."""
    return read_manuscripts(home).sort_by([(name, "ascending") for name in _SUBMISSION_ORDER])


def _what_is_compared(pairs: pa.Table, manuscripts: pa.Table, model_version: str) -> pa.Array:
    """Returns for each pair a digest of its two manuscripts as these rows have them, of the code and of the model."""
    keys = manuscripts["manuscript_key"].combine_chunks()
    earlier = manuscripts["content"].take(pc.index_in(pairs["manuscript_key"], keys)).to_pylist()
    later = manuscripts["content"].take(pc.index_in(pairs["other_manuscript_key"], keys)).to_pylist()
    return pa.array([digest(CODE_VERSION, model_version, *both) for both in zip(earlier, later, strict=True)], TEXT)


def publish_likely_pairs(settings: Settings, cores: int = 1) -> None:
    home = Home.of(settings)
    model = Models(settings).current()
    manuscripts = manuscripts_as_submitted(home)
    pairs = likely_pairs(manuscripts, model, cores)
    compared = _what_is_compared(pairs, manuscripts, model.version)
    derived.publish(home, {LIKELY_PAIRS: with_columns(pairs, compared=compared)})


def pairs_that_hold(settings: Settings) -> pa.Table:
    """Returns the likely pairs that comparing again would not change."""
    return still_holding(settings, derived.read(Home.of(settings), LIKELY_PAIRS))


def still_holding(settings: Settings, pairs: pa.Table) -> pa.Table:
    """Returns those of the pairs whose column `compared` still stands for their manuscripts, the code and the model."""
    home = Home.of(settings)
    if not len(pairs):
        return pairs
    keys = {*pairs["manuscript_key"].to_pylist(), *pairs["other_manuscript_key"].to_pylist()}
    manuscripts = read_manuscripts(home, ["manuscript_key", "content"], ("manuscript_key", keys))
    manuscripts = without(manuscripts, "manuscript_key", keys_being_erased(home))
    now = _what_is_compared(pairs, manuscripts, Models(settings).version_in_use())
    return pairs.filter(pc.equal(pairs["compared"], now))
