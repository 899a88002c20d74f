"""`elsewhere train`"""

import sys
from argparse import Namespace

from tqdm import tqdm

from elsewhere.errors import SourceDown
from elsewhere.jobs.refresh import refresh, refresh_tables
from elsewhere.jobs.upgrade import try_shipped_model
from elsewhere.runs.partitions import search_all
from elsewhere.services.arxiv import TokenExpired
from elsewhere.settings import Settings
from elsewhere.snapshot.opening import open_source
from elsewhere.store.schemas.training import TRAINING_PAIRS
from elsewhere.text.plain import counted
from elsewhere.training.examples import FOLDS
from elsewhere.training.harvest import Bounds, harvest
from elsewhere.training.pairs import count_pairs, end_searches, plan_pairs, search_papers
from elsewhere.training.promotion import model_card, retrain


def run(arguments: Namespace, settings: Settings) -> int:
    open_source(settings)  # a missing address should not show only after the harvest
    bounds = Bounds(arguments.first, arguments.until, tuple(arguments.sets), arguments.max_pairs)
    troubles = []
    try:
        with tqdm(desc="Harvesting", unit=" records") as bar:
            harvest(settings, bounds, bar.update)
    except (SourceDown, TokenExpired) as error:
        troubles.append(str(error))
    plan = plan_pairs(settings, bounds.max_pairs)
    counts = search_all(settings, search_papers, plan, show_bar=True, background=True)
    if counts["stopped"] or counts["failed"]:
        troubles.append(counts["stopped"] or f"{counts['failed']:,} searches failed. The next run repeats them.")
    end_searches(settings, plan.partitions)
    refresh_tables(settings, TRAINING_PAIRS)
    print(f"`training_pairs` holds {counted(count_pairs(settings), 'pair')}.", flush=True)
    if news := try_shipped_model(settings):
        print(news, flush=True)
    with tqdm(desc="Training", total=FOLDS, unit=" members") as bar:
        assessment = retrain(settings, bar.update)
    print(f"\n{model_card(assessment)}")
    refresh(settings, "model")
    for trouble in troubles:
        print(trouble, file=sys.stderr)
    return int(bool(troubles))
