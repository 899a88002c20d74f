"""Detects the language of a text, with whichever of two libraries is installed."""

from collections.abc import Callable
from functools import cache
from importlib.util import find_spec

_SHORTEST = 12  # characters; fewer say nothing
_LONGEST = 400  # more add nothing
_ISO_CODES = {"iw": "he", "jw": "jv"}  # CLD2 has their withdrawn forms
_NO_LANGUAGE = ("un", "xx", "zxx")


def cld2() -> Callable[[str], str]:
    import pycld2

    def detect(text: str) -> str:
        _, _, guesses = pycld2.detect(text, isPlainText=True, bestEffort=True)
        _, code, *_ = guesses[0]
        return str(code).partition("-")[0]  # zh-Hant is zh

    return detect


def langid() -> Callable[[str], str]:
    import py3langid

    # It also knows dialects such as Egyptian Arabic, which CLD2 counts under their language.
    py3langid.set_languages([code for code, _ in py3langid.rank("a") if len(code) == 2 or code in _NO_LANGUAGE])
    return lambda text: str(py3langid.classify(text)[0])


@cache
def _detector() -> Callable[[str], str]:
    """Returns CLD2, which is the faster, or langid on the platforms for which CLD2 has no wheel."""
    return cld2() if find_spec("pycld2") else langid()


def language_of(text: str) -> str | None:
    """Returns the ISO 639 code of the text's language, or None if it cannot be told."""
    if len(text) < _SHORTEST:
        return None
    text = text[:_LONGEST]
    if not text.isprintable():  # CLD2 would refuse it
        text = "".join(filter(str.isprintable, text))
    code = _detector()(text)
    return None if code in _NO_LANGUAGE else _ISO_CODES.get(code, code)
