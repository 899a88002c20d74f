"""All imports, as manuscripts and journals."""
