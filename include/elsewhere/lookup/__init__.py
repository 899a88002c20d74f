"""DOIs for bare titles, and preprints for articles."""
