"""Gives a country one English name, whether an export has its code or its name in one of several languages."""

from functools import cache

from elsewhere.text.headings import squeezed

_LANGUAGES = ("id", "it", "fr", "de", "pt", "es", "en")  # where two spell different countries alike, the later wins
# As submission systems write them, after ISO 3166 and common use.
_OTHER_NAMES = {
    "US": "USA; United States of America",
    "GB": "UK; Great Britain; England; Scotland; Wales; Northern Ireland; "
    "United Kingdom of Great Britain and Northern Ireland",
    "CN": "People's Republic of China; PR China",
    "KR": "Korea, Republic of; Korea (the Republic of); Republic of Korea",
    "IR": "Iran, Islamic Republic of",
    "RU": "Russian Federation",
    "TR": "Turkey",
    "VN": "Viet Nam",
    "CZ": "Czech Republic",
    "NL": "The Netherlands",
    "HK": "Hong Kong",
    "TZ": "Tanzania, United Republic of",
    "TW": "Taiwan, Province of China",
}
_NO_COUNTRIES = {"ZZ", "EU", "EZ", "UN", "QO", "XA", "XB"}  # unions of states, and placeholders


@cache
def _names_by_spelling() -> dict[str, str]:
    from babel import Locale  # most exports have no country, and need not wait for it

    english = {code: name for code, name in Locale("en").territories.items() if code.isalpha()}
    spellings = [pair for language in _LANGUAGES for pair in Locale(language).territories.items()]
    spellings += [(code, code) for code in english]
    spellings += [(code, name) for code, names in _OTHER_NAMES.items() for name in names.split(";")]
    countries = english.keys() - _NO_COUNTRIES
    return {squeezed(name): english[code] for code, name in spellings if code in countries}


def known_country(text: str) -> str:
    """Returns the English name of the country that the text names, or "" if it names none."""
    return _names_by_spelling().get(squeezed(text), "") if text else ""
