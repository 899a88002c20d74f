"""Tells from the words of a heading whether its column holds the charge itself.

Sheets have many columns of money: tax, discounts, page charges, list prices. So each word of a heading is looked up in
amount_words.toml, which gives its meaning, such as "amount", "tax" or "excluding". The rules here are about those
meanings, and so hold in every language of that file.
"""

import re
import tomllib
from enum import IntEnum
from functools import cache
from importlib.resources import files
from typing import NamedTuple

from elsewhere.apc.currencies import currency_named
from elsewhere.text.plain import plain
from elsewhere.text.titles import fold

_MOST_WORDS = 14  # anything longer is a sentence
_GERMAN_COMPOUND = re.compile(
    r"(.{3,}?)(betrag|kosten|gebue?hr(?:en)?|preis|summe|wae?hrung)|(kosten|rechnungs|zahlungs)(.+)"
)
_CAMEL_HUMP = re.compile(r"(?<=[a-z]{2})(?=[A-Z])|(?<=[A-Z]{3})(?=[A-Z][a-z]{2})")
_CHARGE = {"apc", "amount", "price"}  # the meanings that name a charge outright
_MONEY = _CHARGE | {"fee", "total", "paid", "gross", "net", "currency"}  # those that show a column to hold money


class Basis(IntEnum):
    """What an amount includes. The lowest is nearest to what the institution paid for the article."""

    GROSS = 0  # with tax
    PLAIN = 1  # the heading does not say
    TOTAL = 2  # perhaps with other charges
    PRICE = 3  # perhaps before a discount
    NET = 4  # without tax


class AmountHeading(NamedTuple):
    """What a heading says about the amounts under it."""

    currency: str  # empty if it names none
    basis: Basis
    names_apc: bool
    is_vague: bool  # it has words that we do not know


@cache
def _vocabulary() -> dict[str, str]:
    """Returns the meaning of each word in amount_words.toml."""
    words = tomllib.loads(files(__package__).joinpath("amount_words.toml").read_text(encoding="utf-8"))
    return {word: meaning for meaning, listed in words.items() for word in listed.split()}


def _split_compound(word: str) -> list[str]:
    """Splits a German compound into its words, so that "rechnungsbetrag" gives "rechnung" and "betrag"."""
    if word in _vocabulary():
        return [word]
    if word.endswith(("s", "n")) and word[:-1] in _vocabulary():
        return [word[:-1]]
    found = _GERMAN_COMPOUND.fullmatch(word)
    if not found:
        return [word]
    return [part for half in found.groups() if half for part in _split_compound(half)]


def _words(heading: str) -> list[str]:
    """Splits a heading into folded words and currency signs."""
    text = fold(_CAMEL_HUMP.sub(" ", plain(heading[:200])))
    text = re.sub(r"\b([a-z])\.(?=[a-z]\b)", r"\1", text)  # T.T.C. and I.V.A. are one word each
    text = re.sub(r"\bus\W?(?=\$|dollar)", "", text)  # US$ is $
    return [part for word in re.findall(r"[^\W\d_]+|[£€$]", text) for part in _split_compound(word)]


def _meaning(word: str) -> str:
    return "currency" if currency_named(word) else _vocabulary().get(word, "unknown")


def _meanings_in(heading: str) -> set[str]:
    return {_meaning(word) for word in _words(heading)}


def _is_other_money(meanings: set[str], first_meaning: str) -> bool:
    """Tells whether a heading is over a tax, a discount or some other sum that is not the charge.

    The charge's own heading names a tax or a discount only to say whether it is included, and never starts with one.
    """
    is_tax = "tax" in meanings and (first_meaning == "tax" or not meanings & {"including", "excluding"})
    is_discount = "discount" in meanings and (first_meaning == "discount" or not meanings & {"after", "including"})
    return is_tax or is_discount or bool(meanings & {"extra", "other"})


def _basis(meanings: set[str]) -> Basis:
    if "net" in meanings or {"tax", "excluding"} <= meanings:
        return Basis.NET
    if meanings & {"gross", "final", "tax"}:
        return Basis.GROSS
    if "total" in meanings:
        return Basis.TOTAL
    if "price" in meanings and not meanings & {"paid", "discount"}:
        return Basis.PRICE
    return Basis.PLAIN


def _currencies_in(words: list[str]) -> set[str]:
    currencies = set(filter(None, map(currency_named, words)))
    if "$" in words and len(currencies) > 1:  # as in "CAD $"
        currencies.discard("USD")
    return currencies


def is_rate(heading: str) -> bool:
    """Tells whether a heading is over percentages. The % in "APC incl. 19% VAT" does not make it so."""
    return "%" in heading and "tax" not in _meanings_in(heading)


def read_amount_heading(heading: str) -> AmountHeading | None:
    """Returns what a heading says about the charge, or None if its column does not hold the charge."""
    words = _words(heading)
    meanings = {_meaning(word) for word in words}
    if not meanings & _MONEY or len(words) > _MOST_WORDS:
        return None
    if _is_other_money(meanings, first_meaning=_meaning(words[0])):
        return None
    is_vague = "unknown" in meanings
    if is_vague and ("fee" in meanings or not meanings & _CHARGE):  # many things have a fee or a total
        return None
    if meanings & _MONEY == {"paid"}:  # "Paid" alone stands over a date, or a yes
        return None
    currencies = _currencies_in(words)
    if len(currencies) > 1:  # a rate of exchange
        return None
    currency = currencies.pop() if currencies else ""
    return AmountHeading(currency, _basis(meanings), names_apc="apc" in meanings, is_vague=is_vague)


def names_extra_charge(heading: str) -> bool:
    """Tells whether a heading is over a charge for something other than open access, such as pages or colour."""
    meanings = _meanings_in(heading)
    return "extra" in meanings and bool(meanings & _MONEY)
