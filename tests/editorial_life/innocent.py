"""The workflows in which nobody does wrong, each with its share of the manuscripts.

Every one leaves a trace, in some export or record, by which a careful person could see that nothing is proven.
A state that an office later overwrites lasts for more than a quarter, so that one report shows it.
"""

from dataclasses import replace
from datetime import date, timedelta

from . import people, titles, words
from .crossref import dated, history, on
from .truth import State
from .world import MOVING_DAY, MOVING_JOURNALS, RIVALS, SMALL_JOURNALS, UNLISTED_SISTER, World


def rejected(world: World) -> None:
    """The paper is rejected, now and then after a revision, and only then goes elsewhere."""
    paper = world.paper()
    if world.chance(0.92):
        _, end = world.reject(paper)
    else:
        start = world.some_day()
        manuscript = world.review(paper, world.journal(), start, start + world.days(30, 100), State.REVISE)
        revised = manuscript.log[-1].day + world.days(20, 90)
        end = revised + world.days(20, 70)
        world.review_again(manuscript, revised, end, State.REJECTED)
    world.move_on(paper, end)


def accepted(world: World) -> None:
    """The paper is revised, accepted and published by the journal that it first came to."""
    paper, journal, start = world.paper(), world.journal(), world.some_day()
    manuscript = world.review(paper, journal, start, start + world.days(30, 100), State.REVISE)
    revised = manuscript.log[-1].day + world.days(20, 90)
    end = revised + world.days(10, 60)
    world.review_again(manuscript, revised, end, State.ACCEPTED)
    world.publish(paper, start, end + world.days(10, 50), journal.name)


def second_try(world: World) -> None:
    """The authors try another of our journals by themselves, sometimes on the day of the rejection."""
    paper, first = world.paper(), world.journal()
    _, end = world.reject(paper, first)
    _, end = world.reject(paper, world.journal(besides=first), end + world.days(0, 40))
    world.move_on(paper, end)


def preprint(world: World) -> None:
    """A preprint or working paper is public before or during our review."""
    paper = world.paper()
    start, end = world.reject(paper)
    unbound = {"volume": None, "issue": None, "page": None}
    posted = {**unbound, "type": "posted-content", "subtype": "preprint", "container-title": None}
    if world.chance(0.85):
        world.post(paper, start + world.days(-120, 20), "", posted)
    else:
        world.post(paper, start + world.days(-120, 20), "SSRN Electronic Journal", unbound)
    world.move_on(paper, end)


def cascade(world: World) -> None:
    """The editors pass the paper to a sister journal, whose dates then overlap with their own."""
    paper, first, start = world.paper(), world.journal(), world.some_day()
    passed = start + world.days(5, 90)
    manuscript = world.open_file(paper, first, start)
    world.stay(paper, first.name, start, passed)
    # The first office may close its file only when the second has finished its checks.
    closed = passed + (world.days(3, 45) if world.chance(0.4) else timedelta(0))
    world.note(manuscript, closed, State.TRANSFERRED)
    if world.chance(0.25):
        world.note(manuscript, closed + world.days(95, 180), State.REJECTED)
    # The second office may keep the day on which the publisher first received the paper.
    shown_start = start if world.chance(0.4) else passed
    end = passed + world.days(30, 130)
    sister = UNLISTED_SISTER
    if world.chance(0.75):
        second = world.journal(besides=first)
        sister, is_accepted = second.name, world.chance(0.6)
        taken = world.review(paper, second, passed, end, State.ACCEPTED if is_accepted else State.REJECTED)
        taken.log = [replace(entry, submitted=shown_start) for entry in taken.log]
        if not is_accepted:
            world.move_on(paper, end)
            return
    publication = world.publish(paper, passed, end + world.days(10, 40), sister)
    publication.received, publication.tells_received = shown_start, world.chance(0.6)


def closed_late(world: World, state: State, wait: timedelta) -> None:
    """Tell of a paper that leaves us in the given state, and whose file is closed as rejected long afterwards."""
    paper, journal, start = world.paper(), world.journal(), world.some_day()
    end = start + world.days(20, 110)
    manuscript = world.review(paper, journal, start, end, state)
    world.note(manuscript, end + world.days(180, 400), State.REJECTED)
    if world.chance(0.2):
        _, end = world.reject(paper, world.journal(besides=journal), end + wait)
        world.move_on(paper, end)
    else:
        world.publish(paper, end + wait).tells_received = world.chance(0.4)


def invitation_lapsed(world: World) -> None:
    """The authors are rejected with an invitation to resubmit, and go elsewhere before it expires."""
    closed_late(world, State.INVITED_BACK, world.days(3, 60))


def transfer_declined(world: World) -> None:
    """The authors ignore an offer of transfer, which the office closes months later."""
    closed_late(world, State.TRANSFER_OFFERED, world.days(1, 45))


def revision_abandoned(world: World) -> None:
    """The authors let the deadline for a revision pass and go elsewhere, before the office clears its books."""
    closed_late(world, State.REVISE, world.days(91, 140))


def withdrawn(world: World) -> None:
    """The authors withdraw, and a later tidying of the system turns that into a rejection."""
    closed_late(world, State.WITHDRAWN, world.days(1, 45))


def invitation_taken_up(world: World) -> None:
    """The authors are invited back, fail at another of our journals first, and then do come back."""
    paper, journal, start = world.paper(), world.journal(), world.some_day()
    invited = start + world.days(30, 110)
    manuscript = world.review(paper, journal, start, invited, State.INVITED_BACK)
    _, free = world.reject(paper, world.journal(besides=journal), invited + world.days(3, 40))
    back = max(free + world.days(5, 60), invited + timedelta(95))
    end = back + world.days(30, 100)
    if world.chance(0.25):
        world.review(paper, journal, back, end, State.REJECTED)
    else:
        world.review_again(manuscript, back, end, State.REJECTED)
    world.move_on(paper, end)


def appeal(world: World) -> None:
    """The authors appeal, perhaps after failing at another of our journals, and the old file is opened again."""
    paper, journal, start = world.paper(), world.journal(), world.some_day()
    end = start + world.days(30, 110)
    manuscript = world.review(paper, journal, start, end, State.REJECTED)
    appealed = end + world.days(3, 30)
    if world.chance(0.4):
        _, free = world.reject(paper, world.journal(besides=journal), end + world.days(2, 20))
        appealed = max(free + world.days(2, 20), end + timedelta(95))
    settled = appealed + world.days(15, 90)
    world.note(manuscript, appealed, State.APPEALED)
    world.stay(paper, journal.name, appealed, settled)
    if world.chance(0.25):
        world.note(manuscript, settled, State.ACCEPTED)
        world.publish_openly(paper, start, settled + world.days(10, 50), journal.name)
        # The record keeps the first day of submission, but the journal did not have the paper between its spells.
        world.case.stays.pop()
    else:
        world.note(manuscript, settled, State.REJECTED)
        world.move_on(paper, settled)


def change_of_system(world: World) -> None:
    """A manuscript is open when its journal changes system, and so has an id in each."""
    paper = world.paper()
    old, new = world.dice.choice(MOVING_JOURNALS)
    start, end = MOVING_DAY - world.days(5, 120), MOVING_DAY + world.days(10, 120)
    left_behind = world.open_file(paper, old, start)
    if world.chance(0.6):
        world.note(left_behind, end, State.REJECTED)
    moved = world.open_file(paper, new, MOVING_DAY)
    if world.chance(0.7):
        moved.log[0] = replace(moved.log[0], submitted=start)
    world.stay(paper, new.name, start, end)
    world.note(moved, end, State.REJECTED)
    world.move_on(paper, end)


def submitted_twice(world: World) -> None:
    """The authors send the same paper twice to one journal by mistake, and the office closes the copy."""
    paper, journal, start = world.paper(), world.journal(), world.some_day()
    end = start + world.days(40, 120)
    world.review(paper, journal, start, end, State.REJECTED)
    world.review(paper, journal, start + world.days(0, 2), start + world.days(3, 20), State.DESK_REJECTED)
    world.move_on(paper, end)


def meeting_abstract(world: World) -> None:
    """An abstract with the paper's title and authors is printed before or during our review."""
    paper = world.paper()
    start, end = world.reject(paper)
    page, journal = world.dice.randint(1, 900), world.dice.choice(RIVALS)
    places: list[tuple[str, str | None, str | None]] = [
        (journal, "Supplement_2", f"ii{page}-ii{page + 1}"),
        (journal, "S1", None),
        (journal, "15_suppl", f"{page}-{page}"),
        (journal, "4", f"S{page}"),
        (journal, "3", f"e{page}-e{page + 1}"),
        (journal, "9", str(page)),
        ("Physiology Congress Abstracts", None, None),
    ]
    series, issue, pages = world.dice.choice(places)
    printed = start + world.days(-400, (end - start).days)
    world.post(paper, printed, series, {"issue": issue, "page": pages, "reference-count": 0})
    world.move_on(paper, end)


def backdated_issue(world: World) -> None:
    """A journal that is behind with its issues gives the paper a date from before our decision."""
    paper = world.paper()
    start, end = world.reject(paper)
    publication = world.publish(paper, end + world.days(5, 60), end + world.days(130, 400))
    cover = start + world.days(-60, (end - start).days)
    issued = world.dice.choice([on(cover), on(cover.replace(day=1)), dated(cover.year, cover.month)])
    # Some platforms give the cover date as the day of online publication too.
    online = issued if world.chance(0.4) else None
    publication.deposited = {"issued": issued, "published-print": issued, "published-online": online}
    publication.tells_received = False


def coarse_record(world: World) -> None:
    """The paper comes out soon after our decision, and its record gives only the month or the year."""
    paper = world.paper()
    _, end = world.reject(paper)
    received = end + world.days(0, 10)
    publication = world.publish(paper, received, received + world.days(15, 150))
    day = publication.appeared
    issued = dated(day.year) if world.chance(0.5) else dated(day.year, day.month)
    publication.deposited = {"issued": issued, "published-print": issued, "published-online": None}
    if publication.tells_received:
        publication.deposited["assertion"] = history(f"{received:%B %Y}", f"{day:%B %Y}")


def coarse_export(world: World) -> None:
    """A small journal notes only months or years, and the paper moves to it and from it without delay."""
    paper, start = world.paper(), world.some_day()
    if world.chance(0.3):
        _, end = world.reject(paper, start=start)
        start = end + world.days(0, 10)
    _, end = world.reject(paper, world.dice.choice(SMALL_JOURNALS), start)
    world.publish(paper, end + world.days(0, 25)).tells_received = world.chance(0.5)


def decision_recorded_late(world: World) -> None:
    """The editor writes to the authors, who move on at once, and the system learns of it a few days later."""
    paper, journal, start = world.paper(), world.journal(), world.some_day()
    told = start + world.days(10, 120)
    manuscript = world.open_file(paper, journal, start)
    world.stay(paper, journal.name, start, told)
    world.note(manuscript, told + world.days(1, 5), State.REJECTED)
    if world.chance(0.25):
        world.reject(paper, world.journal(besides=journal), told + world.days(0, 4))
    else:
        world.publish(paper, told + world.days(0, 4)).tells_received = world.chance(0.5)


def conference_version(world: World) -> None:
    """The rejected paper goes to a conference, whose proceedings may be dated only by their year."""
    paper = world.paper()
    _, end = world.reject(paper)
    publication = world.publish(paper, end + world.days(2, 60), journal="Proceedings of the Biosystems Conference")
    publication.tells_received = False
    publication.deposited = {"type": "proceedings-article", "volume": None, "issue": None, "published-online": None}
    if world.chance(0.5):
        publication.deposited["issued"] = dated(publication.appeared.year)


def sister_papers(world: World) -> None:
    """One team has two papers under way at once, whose titles differ in a word, a digit or a sign."""
    stem = world.titles.distinctive(may_have_subtitle=False)
    ours, theirs = (pattern.format(stem) for pattern in world.dice.sample(world.dice.choice(titles.SISTERS), 2))
    if world.chance(0.3):
        ours, theirs = stem, f"{stem.rsplit(' ', 1)[0]} {world.dice.choice(['Greenland', 'Cuba', 'Laos'])}"
    paper, journal = world.paper(ours), world.journal()
    sister = world.another_work(paper, theirs)
    start, end = world.reject(paper, journal)
    if world.chance(0.3):
        world.reject(sister, world.journal(besides=journal), start + world.days(0, 10))
    else:
        world.publish(sister, start + world.days(-250, 10)).tells_received = world.chance(0.5)
    if world.chance(0.5):
        world.publish(paper, end + world.days(5, 120))


def pilot_or_follow_up(world: World) -> None:
    """The team published an earlier stage of the same study long before it came to us."""
    stem = world.titles.distinctive(may_have_subtitle=False)
    earlier, later = (pattern.format(stem) for pattern in world.dice.choice(titles.STAGES))
    paper = world.paper(later)
    start, end = world.reject(paper)
    world.publish(world.another_work(paper, earlier), start - world.days(340, 1400))
    if world.chance(0.5):
        world.publish(paper, end + world.days(5, 120))


def namesakes(world: World) -> None:
    """Strangers with the same common surnames and initials publish under the same plain title."""
    title = world.titles.plain(world.dice.choice(["{}", "{}: a review", "Risk factors for {}"]))
    paper = replace(world.paper(title), team=people.common_team(world.dice))
    start, _ = world.reject(paper)
    world.publish(world.another_work(paper, title), start - world.days(0, 700))


def group_author(world: World) -> None:
    """A group signs the paper, or a group of strangers has published under the same plain title."""
    group = f"The {world.dice.choice(words.PLACES)} {world.dice.choice(words.ORGANS).title()} Study Group"
    if world.chance(0.5):
        paper = replace(world.paper(), group=group)
        _, end = world.reject(paper)
        world.publish(replace(paper, team=()), end + world.days(5, 120))
    else:
        paper = world.paper(world.titles.plain("Management of {}"))
        start, _ = world.reject(paper)
        theirs = replace(world.another_work(paper, paper.title), team=(), group=group)
        world.publish(theirs, start - world.days(0, 700))


def yearly_column(world: World) -> None:
    """The authors publish a new survey under the same title every year, and offer this year's to us."""
    paper = world.paper(world.titles.plain(world.dice.choice(["The year in {}", "Recent research on {}"])))
    start, _ = world.reject(paper)
    journal, latest = world.dice.choice(RIVALS), start - world.days(200, 330)
    for years_ago in range(world.dice.randint(2, 4)):
        appeared = latest - timedelta(365 * years_ago)
        world.publish(world.another_work(paper, paper.title), appeared - timedelta(60), appeared, journal)


def placeholder(world: World) -> None:
    """An export or a record holds a system's stand-in for a date that it does not know."""
    paper, journal = world.paper(), world.journal()
    _, end = world.reject(paper, journal)
    fault = world.dice.choice(["submitted", "decided", "received", "issued"])
    long_ago = world.dice.choice([date(1970, 1, 1), date(1900, 1, 1), date(1899, 12, 30)])
    if fault == "submitted":
        _, end = world.reject(paper, world.journal(besides=journal), end + world.days(5, 60))
        world.case.manuscripts[-1].submitted_placeholder = long_ago
    if fault == "decided":
        world.case.manuscripts[-1].decided_placeholder = world.dice.choice([date(2099, 12, 31), date(9999, 12, 31)])
    publication = world.publish(paper, end + world.days(5, 120))
    if fault == "received":
        publication.deposited = {"assertion": history(str(long_ago), str(publication.appeared - timedelta(20)))}
    if fault == "issued":
        publication.deposited = {"issued": on(long_ago), "published-online": None}


# These are percentages of the innocent manuscripts.
SHARES = {
    rejected: 58.0,
    accepted: 12.0,
    second_try: 4.0,
    preprint: 4.0,
    cascade: 5.0,
    invitation_lapsed: 1.2,
    invitation_taken_up: 1.0,
    transfer_declined: 1.2,
    revision_abandoned: 0.7,
    withdrawn: 0.3,
    appeal: 0.8,
    change_of_system: 1.0,
    submitted_twice: 0.3,
    meeting_abstract: 2.5,
    backdated_issue: 0.8,
    coarse_record: 2.0,
    coarse_export: 1.2,
    decision_recorded_late: 0.6,
    conference_version: 0.5,
    sister_papers: 1.2,
    pilot_or_follow_up: 0.6,
    namesakes: 0.3,
    group_author: 0.3,
    yearly_column: 0.2,
    placeholder: 0.3,
}
