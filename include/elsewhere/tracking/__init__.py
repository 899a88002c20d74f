"""Holds the steps of the main job: plan what is due, search, score, and publish the outcomes."""
