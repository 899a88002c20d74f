"""Recognises the names of currencies, and knows how large a believable charge is in each."""

import re

from elsewhere.text.titles import fold

_NAMES = {
    "GBP": "£ pound pounds sterling poundsterling poundssterling pfund",
    "EUR": "€ euro euros",
    "USD": "$ us$ $us dollar dollars usdollar usdollars dolares dollari",
    "CHF": "sfr franken",
}
_CODES = {name: code for code, names in _NAMES.items() for name in names.split()}
# Roughly what a euro buys. Only the order of magnitude matters: nothing is converted.
_WORTH_A_EURO = {
    1: "EUR GBP USD CHF CAD AUD NZD SGD",
    5: "PLN BRL ILS MYR RON SAR AED QAR",
    10: "SEK NOK DKK CNY HKD",
    25: "CZK ZAR MXN TWD THB",
    100: "JPY INR RUB ISK RSD",
    400: "HUF",
    1000: "KRW CLP",
    4000: "COP",
    15000: "IDR",
}
_UNITS_PER_EURO = {code: units for units, codes in _WORTH_A_EURO.items() for code in codes.split()}
# The bounds of a believable charge. They are a thousandfold apart, so only one reading of 1.650 lies between them.
_LEAST_EUROS = 30
_MOST_EUROS = 30_000


def currency_code(text: str) -> str:
    """Returns the code for a text that is meant as a currency, such as a cell under "Currency", or else "".

    Any three letters pass as a code.
    """
    name = re.sub(r"[\s.-]", "", fold(text))
    if name in _CODES:
        return _CODES[name]
    return name.upper() if re.fullmatch("[a-z]{3}", name) else ""


def currency_named(word: str) -> str:
    """Returns the code of the currency that a word of a heading names, or else "".

    Only known codes pass, since most words of three letters are no currency.
    """
    if word in _CODES:
        return _CODES[word]
    return word.upper() if word.upper() in _UNITS_PER_EURO else ""


def least_charge(currency: str) -> int:
    """Returns the smallest believable charge. An unknown currency gets the lowest bound of any."""
    return _LEAST_EUROS * _UNITS_PER_EURO.get(currency, 1)


def greatest_charge(currency: str) -> int:
    """Returns the largest believable charge. An unknown currency gets the highest bound of any."""
    return _MOST_EUROS * _UNITS_PER_EURO.get(currency, max(_WORTH_A_EURO))
