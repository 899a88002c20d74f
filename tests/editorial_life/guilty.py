"""The workflows in which authors do wrong and the records can prove it, each with its share of the cases.

The authors give their full names, the titles differ only in house style, and every overlap lasts a month or more.
"""

from datetime import date

from .truth import Paper, State
from .world import ON_SCHOLARONE, World


def long_review(world: World) -> tuple[Paper, date, date]:
    """Have a new paper rejected after some months. Return it with the days of submission and decision."""
    paper, start = world.paper(), world.some_day()
    end = start + world.days(80, 200)
    world.review(paper, world.journal(), start, end, State.REJECTED)
    return paper, start, end


def appeared_during_review(world: World) -> None:
    """A rival publishes the paper while we are still reviewing it."""
    paper, start, end = long_review(world)
    world.publish(paper, start - world.days(20, 150), start + world.days(30, (end - start).days - 30))


def appeared_before_submission(world: World) -> None:
    """The authors send us a paper that they have already published."""
    paper = world.paper()
    start, _ = world.reject(paper)
    appeared = start - world.days(35, 600)
    world.publish(paper, appeared - world.days(60, 250), appeared)


def under_review_elsewhere(world: World) -> None:
    """A rival has the paper while we do, says so in its record, and publishes it after our decision.

    The two submissions are at least ten days apart. A record that gives our own day of submission could come from
    a transfer, which often keeps the first journal's date, and so it would prove nothing.
    """
    paper, start, end = long_review(world)
    apart = world.days(-40, -10) if world.chance(0.25) else world.days(10, (end - start).days - 35)
    world.publish_openly(paper, start + apart, end + world.days(60, 220))


def two_of_our_journals(world: World) -> None:
    """Two of our journals review the paper at once, and neither passed it to the other."""
    paper, start, end = long_review(world)
    second = world.journal(besides=world.case.manuscripts[0].journal)
    also = start + world.days(1, (end - start).days - 35)
    decided = also + world.days(45, 150)
    world.review(paper, second, also, decided, State.REJECTED)
    world.move_on(paper, max(end, decided))


def hidden_by_later_version(world: World) -> None:
    """The paper appears during our review, and again in another journal well after our decision."""
    paper, start, end = long_review(world)
    world.publish(paper, start - world.days(20, 150), start + world.days(30, (end - start).days - 30))
    world.publish(paper, end + world.days(20, 120), journal="Regional Science Letters")


def during_revision(world: World) -> None:
    """The authors send their revision to a rival too, and our export gives the revision's own dates."""
    paper, start = world.paper(), world.some_day()
    manuscript = world.review(paper, world.dice.choice(ON_SCHOLARONE), start, start + world.days(30, 90), State.REVISE)
    revised = manuscript.log[-1].day + world.days(20, 90)
    end = revised + world.days(100, 160)
    world.review_again(manuscript, revised, end, State.REJECTED)
    if world.chance(0.5):
        world.publish(paper, revised + world.days(0, 10), end - world.days(30, 45))
    else:
        world.publish_openly(paper, revised + world.days(2, 50), end + world.days(60, 200))


# These are percentages of the guilty cases.
SHARES = {
    appeared_during_review: 25.0,
    appeared_before_submission: 15.0,
    under_review_elsewhere: 20.0,
    two_of_our_journals: 20.0,
    hidden_by_later_version: 10.0,
    during_revision: 10.0,
}
