"""Steps that reach across every job: republishing and erasing."""
