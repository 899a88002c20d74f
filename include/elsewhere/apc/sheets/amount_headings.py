"""Whether a heading stands over the charge itself, told from its words."""

import re
import tomllib
from enum import IntEnum
from functools import cache
from importlib.resources import files
from typing import NamedTuple

from elsewhere.apc.currencies import currency_named
from elsewhere.text.plain import plain
from elsewhere.text.titles import fold

_LONGEST = 14  # words: anything longer is a sentence
_COMPOUND = re.compile(r"(.{3,}?)(betrag|kosten|gebue?hr(?:en)?|preis|summe|wae?hrung)|(kosten|rechnungs|zahlungs)(.+)")
_CAMEL_HUMP = re.compile(r"(?<=[a-z]{2})(?=[A-Z])|(?<=[A-Z]{3})(?=[A-Z][a-z]{2})")
_CHARGE = {"apc", "amount", "price"}
_MONEY = _CHARGE | {"fee", "total", "paid", "gross", "net", "currency"}


class Basis(IntEnum):
    """What an amount includes. The lowest is nearest to what the institution paid for the article."""

    GROSS = 0
    PLAIN = 1
    TOTAL = 2
    PRICE = 3
    NET = 4


class AmountHeading(NamedTuple):
    currency: str
    basis: Basis
    names_apc: bool
    is_vague: bool  # it has words that we do not know


@cache
def _meanings() -> dict[str, str]:
    words = tomllib.loads(files(__package__).joinpath("amount_words.toml").read_text(encoding="utf-8"))
    return {word: meaning for meaning, listed in words.items() for word in listed.split()}


def _parts(word: str) -> list[str]:
    """Rechnungsbetrag is rechnung and betrag."""
    if word in _meanings():
        return [word]
    if word.endswith(("s", "n")) and word[:-1] in _meanings():
        return [word[:-1]]
    found = _COMPOUND.fullmatch(word)
    return [part for half in found.groups() if half for part in _parts(half)] if found else [word]


def _words(heading: str) -> list[str]:
    text = fold(_CAMEL_HUMP.sub(" ", plain(heading[:200])))
    text = re.sub(r"\b([a-z])\.(?=[a-z]\b)", r"\1", text)  # T.T.C. and I.V.A.
    text = re.sub(r"\bus\W?(?=\$|dollar)", "", text)
    return [part for word in re.findall(r"[^\W\d_]+|[£€$]", text) for part in _parts(word)]


def _meaning(word: str) -> str:
    return "currency" if currency_named(word) else _meanings().get(word, "unknown")


def _is_other_money(meanings: list[str]) -> bool:
    """A tax or a discount is named over the charge only to say whether the charge includes it."""
    said = set(meanings)
    is_tax = "tax" in said and (meanings[0] == "tax" or not said & {"including", "excluding"})
    is_discount = "discount" in said and (meanings[0] == "discount" or not said & {"after", "including"})
    return is_tax or is_discount or bool(said & {"extra", "other"})


def _basis(said: set[str]) -> Basis:
    if "net" in said or {"tax", "excluding"} <= said:
        return Basis.NET
    if said & {"gross", "final", "tax"}:
        return Basis.GROSS
    if "total" in said:
        return Basis.TOTAL
    return Basis.PRICE if "price" in said and not said & {"paid", "discount"} else Basis.PLAIN


def is_rate(heading: str) -> bool:
    """Per cent, unless that is the rate of the tax in the charge."""
    return "%" in heading and "tax" not in map(_meaning, _words(heading))


def read_amount_heading(heading: str) -> AmountHeading | None:
    words = _words(heading)
    meanings = list(map(_meaning, words))
    said = set(meanings)
    if not said & _MONEY or len(words) > _LONGEST or _is_other_money(meanings):
        return None
    if "unknown" in said and ("fee" in said or not said & _CHARGE):
        return None
    currencies = set(filter(None, map(currency_named, words)))
    if "$" in words and len(currencies) > 1:  # as in "CAD $"
        currencies.discard("USD")
    if len(currencies) > 1 or said & _MONEY == {"paid"}:  # a rate of exchange; a date or a yes
        return None
    return AmountHeading("".join(currencies), _basis(said), "apc" in said, "unknown" in said)


def names_extra_charge(heading: str) -> bool:
    said = set(map(_meaning, _words(heading)))
    return "extra" in said and bool(said & _MONEY)
