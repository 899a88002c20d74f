"""Describes how an export was read, in words for the terminal and for the upload page."""

from collections import Counter

from elsewhere.exports.result import FATES, NEEDS_ATTENTION, Reading
from elsewhere.register.effect import Effect
from elsewhere.sheets.advice import Advice, Remedy
from elsewhere.store.migration import EARLIER_IMPORTS
from elsewhere.store.table import Row
from elsewhere.text.plain import counted

_MOST_SHOWN = 20  # lines of one kind
_REMEDIES_ON_THE_PAGE = {
    Remedy.NAME_ENCODING: "If names look wrong, save the file as a workbook, and upload that.",
    Remedy.NAME_JOURNAL: "Choose it above.",
    Remedy.EXPLAIN_COLUMN: "Say what its words mean below.",
    Remedy.EXPLAIN_WORDS: "Say what such words mean below.",
}


def describe(reading: Reading) -> str:
    """Returns the whole account of a reading, as `elsewhere check` prints it."""
    used = {heading: name for heading, name in reading.columns.items() if name}
    width = max(map(len, used), default=0)
    columns = [f"  {heading:{width}}  ->  {name.replace('_', ' ')}" for heading, name in used.items()]
    rows = [f"  {count:7,}  {fate}" for count, fate in row_account(reading)]
    paragraphs = [
        [headline(reading)],
        ["Columns", *columns],
        explanations(reading),
        ["Rows", *rows],
        complaints(reading),
    ]
    return "\n\n".join("\n".join(lines) for lines in paragraphs).rstrip()


def headline(reading: Reading) -> str:
    """Returns one sentence with the numbers of rejected manuscripts, of rows, and of rows that could not be used."""
    rejected = counted(len(reading.rejected), "rejected manuscript")
    summary = f"{reading.file}: {rejected} in {counted(reading.rows, 'row')}"
    unusable = sum(problem.kind in NEEDS_ATTENTION for problem in reading.problems)
    return f"{summary}; {unusable:,} could not be used." if unusable else f"{summary}."


def row_account(reading: Reading) -> list[tuple[int, str]]:
    """Returns how many rows met each fate, with the words for that fate. The numbers add up to all the rows."""
    kinds = Counter(problem.kind for problem in reading.problems)
    others = [(kinds[kind], words) for kind, words in FATES.items() if kinds[kind]]
    return [(len(reading.rejected), "rejected, and tracked"), *others]


def explanations(reading: Reading) -> list[str]:
    """Returns a line for each thing that the reader inferred or left out."""
    names = [f'Names in "{heading}": {style}.' for heading, style in reading.names.items()]
    return [f"Dates: {reading.dates}.", *names, *reading.notes, *unused_columns(reading.columns)]


def unused_columns(columns: dict[str, str]) -> list[str]:
    """Returns a line that lists the headings which were taken for nothing, or no line if there are none."""
    unused = [heading for heading, name in columns.items() if not name]
    return [f"Columns not used, and not stored: {', '.join(unused)}."] if unused else []


def complaints(reading: Reading) -> list[str]:
    """Returns a line for each thing in the file that the user should put right."""
    lines = []
    if reading.doubt:
        lines.append(f"{reading.file} does not look like an export: {reading.doubt}.")
    lines += first_few(reading.unread, "more columns")
    bad_rows = [problem for problem in reading.problems if problem.kind == "bad_row"]
    lines += first_few([f"{row.place(reading.file)}: {row.message}" for row in bad_rows], "more bad rows")
    for word, count in reading.unknown_words.most_common(_MOST_SHOWN):
        manuscripts = counted(count, "manuscript")
        lines.append(f'{reading.file}: the decision "{word}" is not known ({manuscripts}, not tracked).')
    if reading.unknown_words:
        lines.append(Advice.of("", Remedy.EXPLAIN_WORDS))
    return lines


def first_few(lines: list[str], rest: str = "more") -> list[str]:
    """Cuts a long list of lines short, and ends it with a line like "… and 12 more."."""
    left_out = len(lines) - _MOST_SHOWN
    if left_out <= 0:
        return lines
    return [*lines[:_MOST_SHOWN], f"… and {left_out:,} {rest}."]


def for_the_page(lines: list[str]) -> list[str]:
    """Returns the lines with the upload page's remedies in place of those for the command line."""
    return [
        line.with_remedy(_REMEDIES_ON_THE_PAGE[line.remedy]) if isinstance(line, Advice) else line for line in lines
    ]


def what_it_did(entry: Row) -> str:
    """Returns a phrase for what an import did, from its entry in the log."""
    if entry["withdrawn_on"]:
        return f"withdrawn on {entry['withdrawn_on']}"
    if entry["import_id"] == EARLIER_IMPORTS:
        return "all that an earlier release imported, as one"
    if entry["added"] is None:  # earlier releases kept only one count
        changed = f"{entry['changed']:,} added or updated"
        return changed if entry["reading"] else f"{changed}; part of {EARLIER_IMPORTS}"
    effect = Effect(entry["changed"], entry["added"], entry["updated"], entry["stopped"], entry["erased"])
    return f"{counted(entry['rows'], 'row')}: {effect}"
