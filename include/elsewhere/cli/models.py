"""`elsewhere models`"""

from argparse import Namespace

from elsewhere.jobs.refresh import refresh
from elsewhere.matching.model import shipped_model
from elsewhere.settings import Settings
from elsewhere.store.models import Models
from elsewhere.training.promotion import decision, kept_assessments, provenance, rewrite_cards


def run(arguments: Namespace, settings: Settings) -> int:
    models = Models(settings)
    if arguments.roll_back:
        models.roll_back()
    elif arguments.use:
        models.use(arguments.use)
    if arguments.roll_back or arguments.use:
        rewrite_cards(models)
        refresh(settings, "model")
        print("The stored candidates were scored again.")
    lines = {shipped_model().version: "shipped with this release"}
    lines |= {kept["version"]: f"{provenance(kept)}. {decision(kept)}" for kept in kept_assessments(models)}
    current = models.current().version
    for version, about in lines.items():
        print(f"{'in use' if version == current else '':6}  {version}  {about}")
    return 0
