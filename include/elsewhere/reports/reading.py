"""How an export was read, in words for the terminal and for the upload page."""

from collections import Counter

from elsewhere.exports.reader import FATES, NEEDS_ATTENTION, Reading
from elsewhere.register.effect import Effect
from elsewhere.store.migration import EARLIER_IMPORTS
from elsewhere.store.table import Row
from elsewhere.text.plain import counted

_SHOWN = 20
_ON_THE_PAGE = {
    "in a vocabulary file (--vocabulary)": "below",
    "Name it with --journal, now or by giving this file again.": "Choose it above.",
    "set ELSEWHERE_ENCODING (or --encoding)": "save the file as a workbook, and upload that",
}


def row_account(reading: Reading) -> list[tuple[int, str]]:
    kinds = Counter(problem.kind for problem in reading.problems)
    others = [(kinds[kind], words) for kind, words in FATES.items() if kinds[kind]]
    return [(len(reading.rejected), "rejected, and tracked"), *others]


def first_few(lines: list[str], rest: str = "more") -> list[str]:
    return lines if len(lines) <= _SHOWN else [*lines[:_SHOWN], f"… and {len(lines) - _SHOWN:,} {rest}."]


def complaints(reading: Reading) -> list[str]:
    bad = [f"{p.place(reading.file)}: {p.message}" for p in reading.problems if p.kind == "bad_row"]
    lines = [f"{reading.file} does not look like an export: {reading.doubt}."] if reading.doubt else []
    lines += first_few(reading.unread, "more columns")
    lines += first_few(bad, "more bad rows")
    for word, count in reading.unknown_words.most_common(_SHOWN):
        lines.append(
            f'{reading.file}: the decision "{word}" is not known ({counted(count, "manuscript")}, not tracked).'
        )
    if reading.unknown_words:
        lines.append("Say what such words mean in a vocabulary file (--vocabulary).")
    return lines


def headline(reading: Reading) -> str:
    troubled = sum(problem.kind in NEEDS_ATTENTION for problem in reading.problems)
    said = f"{reading.file}: {counted(len(reading.rejected), 'rejected manuscript')} in {counted(reading.rows, 'row')}"
    return said + (f"; {troubled:,} could not be used." if troubled else ".")


def explanations(reading: Reading) -> list[str]:
    names = [f'Names in "{heading}": {style}.' for heading, style in reading.names.items()]
    return [f"Dates: {reading.dates}.", *names, *reading.notes, *unused_columns(reading.columns)]


def unused_columns(columns: dict[str, str]) -> list[str]:
    unused = [heading for heading, name in columns.items() if not name]
    return [f"Columns not used, and not stored: {', '.join(unused)}."] if unused else []


def what_it_did(entry: Row) -> str:
    if entry["withdrawn_on"]:
        return f"withdrawn on {entry['withdrawn_on']}"
    if entry["import_id"] == EARLIER_IMPORTS:
        return "all that an earlier release imported, as one"
    if entry["added"] is None:
        return f"{entry['changed']:,} added or updated" + ("" if entry["reading"] else f"; part of {EARLIER_IMPORTS}")
    effect = Effect(*(entry[name] for name in ("changed", "added", "updated", "stopped", "erased")))
    return f"{counted(entry['rows'], 'row')}: {effect}"


def for_the_page(lines: list[str]) -> list[str]:
    """With the upload page's remedies in place of the command's."""
    for command, page in _ON_THE_PAGE.items():
        lines = [line.replace(command, page) for line in lines]
    return lines


def describe(reading: Reading) -> str:
    taken = {heading: name for heading, name in reading.columns.items() if name}
    width = max(map(len, taken), default=0)
    lines = [headline(reading), "", "Columns"]
    lines += [f"  {heading:{width}}  ->  {name.replace('_', ' ')}" for heading, name in taken.items()]
    lines += ["", *explanations(reading), "", "Rows"]
    lines += [f"  {count:7,}  {words}" for count, words in row_account(reading)]
    return "\n".join([*lines, "", *complaints(reading)]).rstrip()
