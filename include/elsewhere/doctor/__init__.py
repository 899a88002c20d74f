"""`elsewhere doctor`: checks of an installation, and of what Elsewhere assumes about the services."""
