"""Tells the dates that programs write where they have none."""

from datetime import date

# The days from which Unix, spreadsheets, databases and old file systems count, and those beside them, which other time
# zones make of them.
_DAY_ZEROS = {
    date(1969, 12, 31), date(1970, 1, 1), date(1970, 1, 2), date(1899, 12, 30), date(1899, 12, 31), date(1900, 1, 1),
    date(1900, 1, 2), date(1901, 1, 1), date(1903, 12, 31), date(1904, 1, 1), date(1904, 1, 2), date(1753, 1, 1),
    date(1960, 1, 1), date(1980, 1, 1),
}  # fmt: skip
_FIRST_JOURNAL = 1665
_FAR_FUTURE = 2079  # where the smaller dates of a database end, and beyond which "2099" and "9999" mean "never"


def is_placeholder(day: date) -> bool:
    return day in _DAY_ZEROS or not _FIRST_JOURNAL <= day.year < _FAR_FUTURE
