"""Compares a home's own model with the one that came with a new release."""

from elsewhere.jobs.refresh import refresh_tables
from elsewhere.settings import Settings
from elsewhere.store.models import Models
from elsewhere.store.schemas.training import TRAINING_PAIRS


def try_shipped_model(settings: Settings) -> str:
    """Compares the two models, without any request. Returns the decision in words, or nothing if none was due."""
    if not Models(settings).is_shipped_model_due():
        return ""
    # Slow to load, and needed once in a release.
    from elsewhere.training.promotion import challenge_with_shipped_model, decision

    refresh_tables(settings, TRAINING_PAIRS)  # an earlier release's pairs lack the features that the new model goes by
    assessment = challenge_with_shipped_model(settings)
    return f"This release comes with the model {assessment['version']}. {decision(assessment)}"
