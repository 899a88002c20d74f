"""One date as a person or a spreadsheet wrote it."""

import re
from datetime import date, datetime, timedelta
from functools import lru_cache
from typing import NamedTuple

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
_MONTHS = {
    name[:length]: number
    for number, names in enumerate(_MONTH_NAMES, 1)
    for name in names.split()
    for length in (3, 4, 5, 20)
    if name[:length] != "jui"
}
_EMPTY = {"", "-", "--", "–", "—", "n/a", "#n/a", "na", "nat", "nan", "null", "none", "0", "0000-00-00", "00/00/0000"}
_TIME = re.compile(r"(?:t|[\s,]+(?:at\s+)?|^)\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)?\s*(?:[ap]\.?m\.?)?\s*(?:z|[a-z]{3,4})?"
                   r"\s*(?:[+-]\d\d:?(?:\d\d)?)?")  # fmt: skip
_NUMERIC = re.compile(r"(\d{1,4})\s*([-/. ])\s*(\d{1,2})\s*\2\s*(\d{1,4})\.?")
_EXCEL_EPOCH = date(1899, 12, 30)
_EARLIEST, _LATEST = 1950, 2100


class Readings(NamedTuple):
    """A date read day-first and month-first. They are equal where the spelling leaves no choice."""

    dmy: date | None
    mdy: date | None


def _day(year: int, month: int, day: int) -> date | None:
    if year < 100:
        year += 2000 if year < 70 else 1900
    try:
        return date(year, month, day)
    except (ValueError, OverflowError):
        return None


def _from_number(number: float) -> date | None:
    if 0 <= number < 1 or 18_264 <= number < 73_051:  # Excel's days, 1950 to 2099
        return _EXCEL_EPOCH + timedelta(days=int(number))
    if 19_500_101 <= number <= 21_001_231:
        return _day(int(number) // 10_000, int(number) // 100 % 100, int(number) % 100)
    for unit in (1, 1000):  # Unix seconds, or the milliseconds that pandas writes into JSON
        if 3e8 < number / unit < 4e9:
            return date(1970, 1, 1) + timedelta(seconds=number / unit)
    return None


def _from_words(text: str) -> date | None:
    numbers = re.findall(r"\d+", text)
    if "年" in text and len(numbers) == 3:
        return _day(*map(int, numbers))
    months = [_MONTHS[word] for word in re.findall(r"[a-z]+", text) if word in _MONTHS]
    if not months or len(numbers) != 2:
        return None
    day, year = reversed(numbers) if len(numbers[0]) == 4 else numbers
    return _day(int(year), months[-1], int(day))  # the last, as a weekday such as "mar." can come first


@lru_cache(maxsize=50_000)
def _from_text(text: str) -> Readings:
    if re.fullmatch(r"\d+([.,]\d+)?", text):
        day = _from_number(float(text.replace(",", ".")))
    elif numeric := _NUMERIC.fullmatch(re.sub(r"^[a-z]+\.?,? ", "", text) if "/" in text else text):
        first, second, third = int(numeric[1]), int(numeric[3]), int(numeric[4])
        if len(numeric[1]) < 3:
            return Readings(_day(third, second, first), _day(third, first, second))
        day = _day(first, second, third)
    else:
        day = _from_words(text)
    return Readings(day, day)


def read_period(cell: object, order: str) -> str:
    """A day, or only a month or a year, as ISO text. Empty if it is none of those."""
    if (readings := read_date(cell)) and (day := getattr(readings, order)):
        return str(day)
    text = fold(str(cell)).strip().removesuffix(".0")
    if found := re.fullmatch(r"(\d{4})(?:[-/](\d\d?))?", text):
        year, month = int(found[1]), int(found[2] or 0)
    elif found := re.fullmatch(r"(\d\d?|[a-z]+)[-/. ]+(\d{4})|([a-z]{3})-(\d\d)", text):
        name = found[1] or found[3]
        year, month = int(found[2] or f"20{found[4]}"), int(name) if name.isdigit() else _MONTHS.get(name, 0)
    else:
        return ""
    return "" if not _EARLIEST <= year <= _LATEST else f"{year}-{month:02}" if 1 <= month <= 12 else str(year)


def year_in(cell: object) -> int | None:
    """From a year, a date, or words such as `Spring 2019`."""
    if found := re.search(r"(?<![\d.])(?:1[6-9]|20)\d\d(?!\d)|(?<=\d\.)20\d\d$", str(cell)[:80]):
        return int(found[0])
    day = (readings := read_date(cell)) and (readings.dmy or readings.mdy)
    return day.year if day else None


def read_date(cell: object) -> Readings | None:
    """None for an empty cell, Excel's empty date included. Both readings are None for what is not a date."""
    if isinstance(cell, date):
        day = cell.date() if isinstance(cell, datetime) else cell
        found = Readings(day, day)
    else:
        text = _TIME.sub(" ", fold(str("" if cell is None else cell))[:80]).strip(" '\t\r\n")
        if text in _EMPTY or text in ("1/0/1900", "00/01/1900", "00.01.1900"):
            return None
        found = _from_text(text)
    known = found.dmy or found.mdy
    if known and known.year in (1899, 1900):
        return None
    return found if known and _EARLIEST <= known.year <= _LATEST else Readings(None, None)
