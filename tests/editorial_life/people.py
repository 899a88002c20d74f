"""Teams of authors, with a mix of rare and common surnames."""

from random import Random

from . import words
from .truth import Person

COMMON_SHARE = 0.4
RARE_SURNAMES = [
    stem + end
    for stems, ends in [
        (words.ENGLISH_STEMS, words.ENGLISH_ENDS),
        (words.GERMAN_STEMS, words.GERMAN_ENDS),
        (words.SLAVIC_STEMS, words.SLAVIC_ENDS),
        (words.JAPANESE_STEMS, words.JAPANESE_ENDS),
    ]
    for stem in stems
    for end in ends
]


def new_team(dice: Random) -> tuple[Person, ...]:
    size = dice.choices([1, 2, 3, 4, 5, 6, 9], [4, 14, 24, 24, 17, 12, 5])[0]
    return tuple(new_person(dice) for _ in range(size))


def new_person(dice: Random) -> Person:
    surnames = words.COMMON_SURNAMES if dice.random() < COMMON_SHARE else RARE_SURNAMES
    return Person(dice.choice(words.GIVEN_NAMES), dice.choice(surnames))


def common_team(dice: Random) -> tuple[Person, ...]:
    """Make a small team whose surnames and initials thousands of other researchers share."""
    surnames = dice.sample(words.COMMON_SURNAMES[:13], dice.randint(1, 3))
    return with_initials(tuple(Person(dice.choice(words.GIVEN_NAMES), surname) for surname in surnames))


def with_initials(team: tuple[Person, ...]) -> tuple[Person, ...]:
    return tuple(Person(f"{person.given[0]}.", person.family) for person in team)
