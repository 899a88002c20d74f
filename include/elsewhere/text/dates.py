"""Reads one date, in whatever way a person or a spreadsheet wrote it."""

import re
from datetime import date, datetime, timedelta
from functools import lru_cache
from typing import NamedTuple

from elsewhere.text.placeholders import is_placeholder
from elsewhere.text.titles import fold

# English, Spanish, Portuguese, German, French and Indonesian.
_MONTH_NAMES = (
    "january enero janeiro januar janvier januari",
    "february febrero fevereiro februar fevrier februari",
    "march marzo marco marz maerz mrz mars maret",
    "april abril avril",
    "may mayo maio mai mei",
    "june junio junho juni juin",
    "july julio julho juli juillet",
    "august agosto aout agustus",
    "september septiembre setembro septembre",
    "october octubre outubro oktober octobre",
    "november noviembre novembro novembre",
    "december diciembre dezembro dezember decembre desember",
)
# Each name in full, and cut to three, four or five letters. "jui" could be juin or juillet.
_MONTHS = {
    name[:length]: number
    for number, names in enumerate(_MONTH_NAMES, 1)
    for name in names.split()
    for length in (3, 4, 5, len(name))
    if name[:length] != "jui"
}
_EMPTY = {"", "-", "--", "–", "—", "n/a", "#n/a", "na", "nat", "nan", "null", "none", "0", "0000-00-00", "00/00/0000"}
# A time of day, with any zone.
_TIME = re.compile(r"(?:t|[\s,]+(?:at\s+)?|^)\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)?\s*(?:[ap]\.?m\.?)?\s*(?:z|[a-z]{3,4})?"
                   r"\s*(?:[+-]\d\d:?(?:\d\d)?)?")  # fmt: skip
_NUMERIC = re.compile(r"(?P<first>\d{1,4})\s*(?P<gap>[-/. ])\s*(?P<second>\d{1,2})\s*(?P=gap)\s*(?P<third>\d{1,4})\.?")
_WEEKDAY = re.compile(r"^[a-z]+\.?,? ")
_YEAR_FIRST = re.compile(r"(?P<year>\d{4})(?:[-/](?P<month>\d\d?))?")  # 2021, 2021-09
_MONTH_FIRST = re.compile(r"(?P<month>\d\d?|[a-z]+)[-/. ]+(?P<year>\d{4})")  # 9/2021, September 2021
_EXCEL_MONTH = re.compile(r"(?P<month>[a-z]{3})-(?P<year>\d\d)")  # Sep-21
_YEAR = re.compile(r"(?<![\d.])(?:1[6-9]|20)\d\d(?!\d)|(?<=\d\.)20\d\d$")

_LONGEST = 80  # characters
_EARLIEST_YEAR = 1950
_LATEST_YEAR = 2100
_CENTURY_TURN = 70  # a year of two digits below this is in the 2000s
_UNIX_EPOCH = date(1970, 1, 1)
_EXCEL_EPOCH = date(1899, 12, 30)
_EXCEL_1950 = 18_264  # days since then
_EXCEL_2100 = 73_051
# Excel shows an empty date as its day zero.
_EXCEL_EMPTY = ("1/0/1900", "00/01/1900", "00.01.1900")
_EXCEL_EMPTY_YEARS = (1899, 1900)
# Placeholders that would be read as another day, or as none: the year 1, the eve of 1970 with a year of two digits,
# the first and the last of Excel's serial numbers, and days without separators.
_MISREAD_PLACEHOLDER = re.compile(
    r"000[01][-/.]\w+[-/.]\d+|\w+[-/. ]\w+[-/., ]+000[01]|(?:12.31|31.12|31.dec).69|9999.99.99|99.99.9999"
    r"|(?:-1|1|2|2958465|00010101|17530101|18991230|19000101|99991231|99999999)(?:\.0+)?"
)


class Readings(NamedTuple):
    """A date read day-first and month-first. They are equal where the spelling leaves no choice."""

    dmy: date | None
    mdy: date | None


def read_date(cell: object) -> Readings | None:
    """Reads a cell as a day. Returns None for an empty cell, and two readings of None for what is not a date."""
    readings = _from_cell(cell) if isinstance(cell, date) else _unless_empty(_without_time(cell))
    return _if_plausible(readings) if readings else None


def read_real_date(cell: object) -> Readings | None:
    """Reads a cell as `read_date` does, but takes a placeholder such as 1970-01-01 or 9999-12-31 for an empty cell."""
    readings: Readings | None
    if isinstance(cell, date):
        readings = _from_cell(cell)
    else:
        text = _without_time(cell)
        readings = None if _MISREAD_PLACEHOLDER.fullmatch(text) else _unless_empty(text)
    if not readings or any(day and is_placeholder(day) for day in readings):
        return None
    return _if_plausible(readings)


def _from_cell(cell: date) -> Readings:
    day = cell.date() if isinstance(cell, datetime) else cell
    return Readings(day, day)


def _without_time(cell: object) -> str:
    text = "" if cell is None else fold(str(cell))[:_LONGEST]
    return _TIME.sub(" ", text).strip(" '\t\r\n")


def _unless_empty(text: str) -> Readings | None:
    return None if text in _EMPTY or text in _EXCEL_EMPTY else _from_text(text)


def _if_plausible(readings: Readings) -> Readings | None:
    """Returns the readings if their year is plausible. Excel's day zero is empty, and any other year is no date."""
    either = readings.dmy or readings.mdy
    if either and either.year in _EXCEL_EMPTY_YEARS:
        return None
    if either and _EARLIEST_YEAR <= either.year <= _LATEST_YEAR:
        return readings
    return Readings(None, None)


def read_period(cell: object, order: str) -> str:
    """Reads a cell as a day, or else a month or a year, and returns ISO text or "". `order` is `dmy` or `mdy`."""
    readings = read_date(cell)
    if readings and (day := getattr(readings, order)):
        return str(day)

    text = fold(str(cell)).strip().removesuffix(".0")
    found = _YEAR_FIRST.fullmatch(text) or _MONTH_FIRST.fullmatch(text) or _EXCEL_MONTH.fullmatch(text)
    if not found:
        return ""
    year = int(found["year"])
    if len(found["year"]) == 2:
        year += 2000
    if not _EARLIEST_YEAR <= year <= _LATEST_YEAR:
        return ""
    written_month = found["month"] or ""
    month = int(written_month) if written_month.isdigit() else _MONTHS.get(written_month, 0)
    return f"{year}-{month:02}" if 1 <= month <= 12 else str(year)


def year_in(cell: object) -> int | None:
    """Returns the year in a cell that holds a year, a date, or words such as `Spring 2019`."""
    if found := _YEAR.search(str(cell)[:_LONGEST]):
        return int(found[0])
    readings = read_date(cell)
    if not readings:
        return None
    day = readings.dmy or readings.mdy
    return day.year if day else None


@lru_cache(maxsize=50_000)
def _from_text(text: str) -> Readings:
    if re.fullmatch(r"\d+([.,]\d+)?", text):
        day = _from_number(float(text.replace(",", ".")))
        return Readings(day, day)

    numeric = _NUMERIC.fullmatch(_WEEKDAY.sub("", text) if "/" in text else text)
    if not numeric:
        day = _from_words(text)
        return Readings(day, day)

    first, second, third = map(int, numeric.group("first", "second", "third"))
    starts_with_year = len(numeric["first"]) > 2
    if starts_with_year:
        day = _day(first, second, third)
        return Readings(day, day)
    return Readings(dmy=_day(third, second, first), mdy=_day(third, first, second))


def _from_number(number: float) -> date | None:
    """Reads a number as Excel's count of days, as the digits of 20210930, or as Unix time. Its size tells which."""
    if 0 <= number < 1 or _EXCEL_1950 <= number < _EXCEL_2100:
        return _EXCEL_EPOCH + timedelta(days=int(number))
    if 1950_01_01 <= number <= 2100_12_31:
        year, month_and_day = divmod(int(number), 10_000)
        month, day = divmod(month_and_day, 100)
        return _day(year, month, day)
    for seconds in (number, number / 1000):  # pandas writes milliseconds into JSON
        if 3e8 < seconds < 4e9:  # from 1979 to 2096
            return _UNIX_EPOCH + timedelta(seconds=seconds)
    return None


def _from_words(text: str) -> date | None:
    """Reads a date that names its month, or one such as 2021年9月30日."""
    numbers = re.findall(r"\d+", text)
    if "年" in text and len(numbers) == 3:
        return _day(*map(int, numbers))
    months = [_MONTHS[word] for word in re.findall(r"[a-z]+", text) if word in _MONTHS]
    if not months or len(numbers) != 2:
        return None
    month = months[-1]  # a weekday such as the French "mar." can come first
    if len(numbers[0]) == 4:
        year, day = numbers
    else:
        day, year = numbers
    return _day(int(year), month, int(day))


def _day(year: int, month: int, day: int) -> date | None:
    """Returns the date, or None if there is no such day. The year may have two digits."""
    if year < 100:
        year += 2000 if year < _CENTURY_TURN else 1900
    try:
        return date(year, month, day)
    except (ValueError, OverflowError):
        return None
