"""Currencies: their names, and the size that a charge has in each."""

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
_UNITS = {code: units for units, codes in _WORTH_A_EURO.items() for code in codes.split()}
_LEAST_EUROS, _MOST_EUROS = 30, 30_000  # a thousandfold apart, so only one reading of 1.650 lies between


def currency_code(text: str) -> str:
    """The code of what is known to be a currency, such as a cell under "Currency"."""
    name = re.sub(r"[\s.-]", "", fold(text))
    return _CODES.get(name) or (name.upper() if re.fullmatch("[a-z]{3}", name) else "")


def currency_named(word: str) -> str:
    """The code, if a word of a heading is a currency. Most words of three letters are none."""
    return _CODES.get(word) or (word.upper() if word.upper() in _UNITS else "")


def least_charge(currency: str) -> int:
    return _LEAST_EUROS * _UNITS.get(currency, 1)


def greatest_charge(currency: str) -> int:
    return _MOST_EUROS * _UNITS.get(currency, max(_WORTH_A_EURO))
