"""Makes what people read: the reports, the summary of a run, and the files to download."""
