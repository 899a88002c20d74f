"""Runs `elsewhere models`, which lists the models and can change the one in use."""

from argparse import Namespace

from elsewhere.jobs.refresh import refresh
from elsewhere.matching.model import shipped_model
from elsewhere.settings import Settings
from elsewhere.store.models import Models
from elsewhere.training.promotion import decision, kept_assessments, provenance, rewrite_cards


def _list(models: Models) -> None:
    descriptions = {shipped_model().version: "shipped with this release"}
    for assessment in kept_assessments(models):
        descriptions[assessment["version"]] = f"{provenance(assessment)}. {decision(assessment)}"
    current = models.current().version
    for version, description in descriptions.items():
        label = "in use" if version == current else ""
        print(f"{label:6}  {version}  {description}")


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
    _list(models)
    return 0
