"""Finds and checks ISSNs, however a sheet spells them."""

import re

_ISSN = re.compile(r"(?<![\d-])([0-9]{4})[-–‐ ]?([0-9]{3}[0-9Xx])(?![\d-])")


def issns_in(text: str) -> list[str]:
    """Returns the distinct ISSNs in the text, sorted and written like `1234-567X`. Their check digits may be wrong."""
    return sorted({f"{first}-{second.upper()}" for first, second in _ISSN.findall(text)})


def has_right_check_digit(issn: str) -> bool:
    digits = issn.replace("-", "")
    weighted_sum = sum(int(digit) * (8 - place) for place, digit in enumerate(digits[:7]))
    check_digit = "0123456789X"[-weighted_sum % 11]
    return digits[7] == check_digit
