"""ISSNs, as sheets spell them."""

import re

_ISSN = re.compile(r"(?<![\d-])([0-9]{4})[-–‐ ]?([0-9]{3}[0-9Xx])(?![\d-])")


def issns_in(text: str) -> list[str]:
    return sorted({f"{a}-{b.upper()}" for a, b in _ISSN.findall(text)})


def has_right_check_digit(issn: str) -> bool:
    digits = issn.replace("-", "")
    return "0123456789X"[-sum(int(digit) * (8 - at) for at, digit in enumerate(digits[:7])) % 11] == digits[7]
