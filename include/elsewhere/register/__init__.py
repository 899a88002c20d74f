"""Derives, from all the imports, which manuscripts and journals there are."""
