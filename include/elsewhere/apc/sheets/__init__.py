"""Reads an institution's sheet of charges as records."""
