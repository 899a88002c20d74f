"""Finds the DOIs of bare titles, and the preprints of articles."""
