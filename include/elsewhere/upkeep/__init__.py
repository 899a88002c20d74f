"""Steps that reach across every job: republishing, erasing and upgrading."""
