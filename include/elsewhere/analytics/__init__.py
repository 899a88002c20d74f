"""Statistics over the outcomes, published as tables."""
