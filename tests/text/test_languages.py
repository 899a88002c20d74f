from importlib.util import find_spec

import pytest

from elsewhere.text import languages

SAMPLES = {
    "Hedgerow gaps slow the spread of field voles": "en",
    "Wir zählen die Feldmäuse in den Hecken und an den Rändern der Wälder": "de",
    "Nous avons compté les campagnols dans les haies et au bord des forêts pendant trois ans": "fr",
    "田鼠在树篱间隙的扩散速度研究与分析": "zh",
    "זהו מחקר על עכברי שדה ועל גדרות חיות": "he",
    "دراسة عن انتشار فئران الحقل في المزارع": "ar",
    "1234567890 123 4": None,
    "Owls": None,
}


@pytest.mark.parametrize("detector", [languages.langid, *([languages.cld2] if find_spec("pycld2") else [])])
def test_every_platform_gives_the_same_codes(detector, monkeypatch):
    detect = detector()
    monkeypatch.setattr(languages, "_detector", lambda: detect)
    assert {text: languages.language_of(text) for text in SAMPLES} == SAMPLES
