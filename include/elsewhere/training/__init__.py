"""Training pairs, fitting, and the promotion of a new model."""
