"""Checks an installation, and what Elsewhere assumes about the services, for `elsewhere doctor`."""
