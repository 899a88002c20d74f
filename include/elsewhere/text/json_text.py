"""Writes JSON in which a `Decimal`, such as an amount of money, stays a number, digit for digit."""

from decimal import Decimal

import orjson


def _decimal(value: object) -> orjson.Fragment:
    if not isinstance(value, Decimal):
        raise TypeError
    return orjson.Fragment(str(value))


def to_json(value: object) -> bytes:
    return orjson.dumps(value, default=_decimal)
