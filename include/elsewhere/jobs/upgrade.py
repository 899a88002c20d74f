"""After an upgrade, a home that uses its own model tries the one that came with the release."""

from elsewhere.settings import Settings
from elsewhere.store.models import Models


def try_shipped_model(settings: Settings) -> str:
    """Makes no request. Returns the decision in words, or nothing if none was due."""
    if not Models(settings).is_shipped_model_due():
        return ""
    # Slow to load, and needed once in a release.
    from elsewhere.training.pairs import publish_pairs
    from elsewhere.training.promotion import challenge_with_shipped_model, decision

    publish_pairs(settings)  # an earlier release's pairs lack the features that the new model goes by
    assessment = challenge_with_shipped_model(settings)
    return f"This release comes with the model {assessment['version']}. {decision(assessment)}"
