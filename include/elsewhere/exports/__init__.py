"""Users' files as Manuscripts."""
