"""The language of a text, as its ISO 639 code."""

from collections.abc import Callable
from functools import cache
from importlib.util import find_spec

_TELLS_LANGUAGE = slice(12, 400)  # characters: fewer say nothing, and more add nothing
_ISO_CODES = {"iw": "he", "jw": "jv"}  # CLD2 has their withdrawn forms
_NO_LANGUAGE = ("un", "xx", "zxx")


def cld2() -> Callable[[str], str]:
    import pycld2

    return lambda text: str(pycld2.detect(text, isPlainText=True, bestEffort=True)[2][0][1]).partition("-")[0]


def langid() -> Callable[[str], str]:
    import py3langid

    # It also knows dialects such as Egyptian Arabic, which CLD2 counts under their language.
    py3langid.set_languages([code for code, _ in py3langid.rank("a") if len(code) == 2 or code in _NO_LANGUAGE])
    return lambda text: str(py3langid.classify(text)[0])


@cache
def _detector() -> Callable[[str], str]:
    """CLD2 is the faster, and has no wheel for some platforms."""
    return cld2() if find_spec("pycld2") else langid()


def language_of(text: str) -> str | None:
    if len(text) < _TELLS_LANGUAGE.start:
        return None
    text = text[: _TELLS_LANGUAGE.stop]
    text = text if text.isprintable() else "".join(filter(str.isprintable, text))  # CLD2 refuses the others
    code = _detector()(text)
    return None if code in _NO_LANGUAGE else _ISO_CODES.get(code, code)
