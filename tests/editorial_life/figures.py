"""Count the findings against the truth: the innocent by manuscript, and the guilty by case."""

from collections import defaultdict
from dataclasses import dataclass, field

from .trial import Said
from .truth import Case, Manuscript, State

MOST_QUESTIONS = 0.02
FEWEST_FLAGGED = 0.95
# A rejection that is never read cannot be accused, so too many of them would make the other figures worthless.
MOST_UNREAD = 0.01


@dataclass
class Tally:
    """The figures of one workflow. Each list holds manuscripts' ids, with any reason that was given."""

    played: int = 0
    unread: list[str] = field(default_factory=list)
    accused: list[str] = field(default_factory=list)
    questioned: list[str] = field(default_factory=list)
    reviewed: list[str] = field(default_factory=list)
    missed: list[str] = field(default_factory=list)


@dataclass
class Figures:
    """The tallies by workflow. A guilty case is in just one of its tally's lists."""

    innocent: dict[str, Tally] = field(default_factory=lambda: defaultdict(Tally))
    guilty: dict[str, Tally] = field(default_factory=lambda: defaultdict(Tally))


def total(tallies: dict[str, Tally]) -> Tally:
    whole = Tally()
    for tally in tallies.values():
        whole.played += tally.played
        whole.unread += tally.unread
        whole.accused += tally.accused
        whole.questioned += tally.questioned
        whole.reviewed += tally.reviewed
        whole.missed += tally.missed
    return whole


def count_innocent(tally: Tally, manuscript: Manuscript, said: Said) -> None:
    tally.played += 1
    if manuscript.log[-1].state in (State.REJECTED, State.DESK_REJECTED) and not said.is_known:
        tally.unread.append(manuscript.id)
    tally.accused += [f"{manuscript.id} {reason}" for reason in said.accusations[:1]]
    tally.questioned += [f"{manuscript.id} {reason}" for reason in said.questions[:1]]
    tally.reviewed += [f"{manuscript.id} {reason}" for reason in said.reviews[:1]]


def count_guilty(tally: Tally, case: Case, said: list[Said]) -> None:
    tally.played += 1
    name = case.manuscripts[0].id
    if reasons := [reason for about in said for reason in about.accusations]:
        tally.accused.append(f"{name} {reasons[0]}")
    elif reasons := [reason for about in said for reason in about.questions]:
        tally.questioned.append(f"{name} {reasons[0]}")
    elif reasons := [reason for about in said for reason in about.reviews]:
        tally.reviewed.append(f"{name} {reasons[0]}")
    else:
        tally.missed.append(f"{name} {said[0].outcome}")


def count(cases: list[Case], findings: dict[str, Said]) -> Figures:
    figures = Figures()
    for case in cases:
        said = [findings.get(manuscript.id, Said()) for manuscript in case.manuscripts]
        if case.is_guilty:
            count_guilty(figures.guilty[case.workflow], case, said)
        else:
            for manuscript, about in zip(case.manuscripts, said, strict=True):
                count_innocent(figures.innocent[case.workflow], manuscript, about)
    return figures


def shortfalls(figures: Figures) -> list[str]:
    """Say which of the requirements are not met."""
    innocent, guilty = total(figures.innocent), total(figures.guilty)
    unmet = []
    if innocent.accused:
        unmet.append(f"{len(innocent.accused)} of {innocent.played} innocent manuscripts are accused.")
    if len(innocent.questioned) > MOST_QUESTIONS * innocent.played:
        unmet.append(f"{len(innocent.questioned)} of {innocent.played} innocent manuscripts become a question.")
    if len(guilty.accused) < FEWEST_FLAGGED * guilty.played:
        unmet.append(f"Only {len(guilty.accused)} of {guilty.played} guilty cases are flagged.")
    if guilty.missed:
        unmet.append(f"{len(guilty.missed)} guilty cases are neither flagged nor sent to a person.")
    if len(innocent.unread) > MOST_UNREAD * innocent.played:
        unmet.append(f"{len(innocent.unread)} innocent rejections were never read.")
    return unmet


def table(heading: str, tallies: dict[str, Tally], columns: list[str]) -> list[str]:
    lines = [f"{heading:<28}{'played':>12}" + "".join(f"{column:>12}" for column in columns)]
    for workflow, tally in {**tallies, "all": total(tallies)}.items():
        counts = [tally.played, *(len(getattr(tally, column)) for column in columns)]
        lines.append(f"{workflow:<28}" + "".join(f"{number:>12}" for number in counts))
    return [*lines, ""]


def examples(heading: str, tallies: dict[str, Tally], column: str, most: int) -> list[str]:
    lines = [f"  {name}: {example}" for name, tally in tallies.items() for example in getattr(tally, column)[:most]]
    return [heading, *lines, ""] if lines else []


def describe(figures: Figures, most_examples: int = 2) -> str:
    """Give the figures by workflow, some examples of each failure, and the requirements that are not met."""
    lines = [
        *table("Innocent manuscripts", figures.innocent, ["accused", "questioned", "reviewed", "unread"]),
        *table("Guilty cases", figures.guilty, ["accused", "questioned", "reviewed", "missed"]),
        *examples("Innocent, but accused", figures.innocent, "accused", most_examples),
        *examples("Innocent, but a question", figures.innocent, "questioned", most_examples),
        *examples("Guilty, but only a question", figures.guilty, "questioned", most_examples),
        *examples("Guilty, but only sent to review", figures.guilty, "reviewed", most_examples),
        *examples("Guilty, but missed", figures.guilty, "missed", most_examples),
        *(shortfalls(figures) or ["Every requirement is met."]),
    ]
    return "\n".join(lines)
