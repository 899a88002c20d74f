"""Titles that read like real ones, and the ways in which a title changes."""

from random import Random

from . import words

MEDICINE = (words.MANNERS, words.TREATMENTS, words.ORGANS, words.SIGNS, words.PATIENTS, words.PLACES)
ECOLOGY = (words.MANNERS, words.PRESSURES, words.HABITS, words.TRAITS, words.ANIMALS, words.PLACES)
PATTERNS = [
    "{0} {1} {verb} {2} {3} in {4} from {5}",
    "The effect of {0} {1} on {2} {3} in {4} in {5}",
    "{2} {3} after {0} {1} among {4} in {5}",
    "Association between {0} {1} and {2} {3} in {4} from {5}",
    "{0} {1} and the {2} {3} of {4} in {5}",
    "Changes in the {2} {3} of {4} under {0} {1} in {5}",
]
AMERICAN = {
    "behaviour": "behavior",
    "localised": "localized",
    "anaesthesia": "anesthesia",
    "counselling": "counseling",
    "oesophageal": "esophageal",
    "oedema": "edema",
    "modelling": "modeling",
    "ageing": "aging",
    "ischaemia": "ischemia",
    "signalling": "signaling",
    "haemorrhage": "hemorrhage",
    "labourers": "laborers",
    "paediatric": "pediatric",
    "fertiliser": "fertilizer",
    "moulting": "molting",
    "specialisation": "specialization",
    "multicentre": "multicenter",
}
SMALL_WORDS = {"a", "the", "of", "in", "on", "and", "from", "among", "after", "under", "between"}
# Each pair makes two papers out of one title.
SISTERS = [
    ("{}. Part I", "{}. Part II"),
    ("{}: results in males", "{}: results in females"),
    ("{}: the 2016 cohort", "{}: the 2018 cohort"),
    ("{}: urban sites", "{}: rural sites"),
    ("{}: the role of IL-6", "{}: the role of IL-8"),
    ("{}: CD4+ cell counts", "{}: CD4- cell counts"),
    ("{}: a qualitative study", "{}: a quantitative study"),
    ("{} during spring", "{} during autumn"),
    ("{}: theory", "{}: measurements"),
    ("{}", "{}: an economic evaluation"),
]
# The first of each pair is published before the second is written.
STAGES = [
    ("{}: a pilot randomised trial", "{}: a randomised trial"),
    ("{}: protocol for a randomised trial", "{}: a randomised trial"),
    ("{}: an interim analysis", "{}"),
    ("{}: preliminary results", "{}"),
    ("{}", "{}: five-year follow-up"),
    ("{}: a systematic review", "{}: an updated systematic review"),
    ("{}: 12-month results", "{}: 36-month results"),
]


class Titles:
    """A source of titles, any two of which differ in at least two of their six subjects."""

    def __init__(self, dice: Random) -> None:
        self.dice = dice
        self.taken: set[tuple[str, ...]] = set()

    def distinctive(self, may_have_subtitle: bool = True) -> str:
        title = self.dice.choice(PATTERNS).format(*self._subjects(), verb=self.dice.choice(words.VERBS))
        if may_have_subtitle and self.dice.random() < 0.25:
            title += f": {self.dice.choice(words.DESIGNS)}"
        return capitalised(title)

    def plain(self, pattern: str) -> str:
        """Fill a pattern with a broad topic, as strangers might each do by themselves."""
        while True:
            topic = (self.dice.choice(words.ORGANS), self.dice.choice(words.SIGNS))
            patients = self.dice.choice(words.PATIENTS)
            if (*topic, patients) not in self.taken:
                self.taken.add((*topic, patients))
                return capitalised(pattern.format(f"{' '.join(topic)} in {patients}"))

    def _subjects(self) -> tuple[str, ...]:
        while True:
            subjects = tuple(self.dice.choice(choices) for choices in self.dice.choice([MEDICINE, ECOLOGY]))
            all_but_one = {subjects[:at] + subjects[at + 1 :] for at in range(len(subjects))}
            if self.taken.isdisjoint(all_but_one):
                self.taken |= all_but_one
                return subjects


def capitalised(title: str) -> str:
    return title[0].upper() + title[1:]


def in_house_style(title: str, dice: Random) -> str:
    """Change only spelling, case and small words, as a copy editor does."""
    if dice.random() < 0.5:
        for british, american in AMERICAN.items():
            title = title.replace(british, american)
    if dice.random() < 0.3:
        title = capitalised(title.removeprefix("The ").replace(" the ", " ").replace(" among ", " in "))
    if dice.random() < 0.2:
        title = title.replace("-term", " term").replace("-level", " level")
    if dice.random() < 0.4:
        title = " ".join(word if word in SMALL_WORDS else capitalised(word) for word in title.split())
    return title


def reworded(title: str, dice: Random) -> str:
    """Change the substance a little, as authors do before they try again."""
    main = title.split(":")[0]
    without_place = main.rsplit(" ", 2)[0]
    return dice.choice([without_place, f"{without_place}: {dice.choice(words.DESIGNS)}", f"{main}: new evidence"])
