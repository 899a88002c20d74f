"""Says when abstracts would have helped, and how to supply them, at the terminal and in the report."""

from collections.abc import Iterable

from elsewhere.settings import ABSTRACT_SERVICES, Settings
from elsewhere.store import derived
from elsewhere.store.home import Home
from elsewhere.store.schemas.facts import SCORED
from elsewhere.store.table import among
from elsewhere.text.plain import counted
from elsewhere.tracking.fetched_abstracts import answered_dois
from elsewhere.tracking.scoring.judging import CANDIDATE, OWN


def _how_to_fetch(settings: Settings, dois: set[str]) -> str:
    unasked = {name for name in ABSTRACT_SERVICES if dois - answered_dois(Home.of(settings), name)}
    if unasked - set(settings.enrich):
        return f"Set ELSEWHERE_ENRICH={','.join(ABSTRACT_SERVICES)} to ask OpenAlex and Europe PMC by DOI."
    if unasked:
        return "The next run asks OpenAlex or Europe PMC."
    return "OpenAlex and Europe PMC have none either, so look at the publisher's page when you check them."


def abstract_advice(settings: Settings, keys: Iterable[str]) -> list[str]:
    """Returns the advice for these manuscripts, which is empty where abstracts would not have helped."""
    scored = derived.read(Home.of(settings), SCORED, ["lacking_abstract", "doi"], ("manuscript_key", keys))
    own, candidates = (among(scored, "lacking_abstract", [whose]) for whose in (OWN, CANDIDATE))
    advice = []
    if len(own):
        advice.append(
            f"Abstracts could help to decide {counted(len(own), 'doubtful manuscript')} that came without one. "
            'Add a column "Abstract" to the export, and import it again. It is sent to no service.'
        )
    if len(candidates):
        advice.append(
            f"For {counted(len(candidates), 'doubtful manuscript')}, only the candidate's abstract is missing. "
            + _how_to_fetch(settings, set(candidates["doi"].to_pylist()))
        )
    return advice
