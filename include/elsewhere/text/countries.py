"""One English name for each country, whether an export gives its code, or its name in one of several languages."""

from functools import cache

from elsewhere.text.headings import squeezed

_LANGUAGES = ("id", "it", "fr", "de", "pt", "es", "en")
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
_NO_COUNTRIES = {"ZZ", "EU", "EZ", "UN", "QO", "XA", "XB"}


@cache
def _names() -> dict[str, str]:
    from babel import Locale  # most exports have no country, and need not wait for it

    english = {code: name for code, name in Locale("en").territories.items() if code.isalpha()}
    spellings = [pair for language in _LANGUAGES for pair in Locale(language).territories.items()]
    spellings += [(code, code) for code in english]
    spellings += [(code, name) for code, names in _OTHER_NAMES.items() for name in names.split(";")]
    return {squeezed(name): english[code] for code, name in spellings if code in english.keys() - _NO_COUNTRIES}


def known_country(text: str) -> str:
    """Empty unless it is one."""
    return _names().get(squeezed(text), "") if text else ""
