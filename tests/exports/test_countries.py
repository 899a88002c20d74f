"""Checks where the corresponding author's country is found, and how it is spelt."""

import pytest

from elsewhere.exports.reader import read_export
from elsewhere.settings import Settings
from made_up import TITLE


@pytest.mark.parametrize(
    ("headings", "cells", "country"),
    [
        ("Contact Author Country/Region,Corresponding Author Country/Region", "Peru,USA", "United States"),
        ("poa_a_country", '"Korea, Republic of"', "South Korea"),
        ("Country (Author 1),Country (Author 2)", "BR,PT", "Brazil"),
        ("País (Autor/a 1)", "Alemania", "Germany"),
        ("Corresponding Author", "Ada Aldermoor (CHINA)", "China"),
        ("Corresponding Author", "Ada Aldermoor (EMERITUS)", ""),
        ("Country", "Atlantis", "Atlantis"),
        ("Country", "N/A", ""),
    ],
)
def test_the_corresponding_authors_country_has_one_name(headings, cells, country):
    [manuscript] = read_export("e.csv", f"Title,{headings}\n{TITLE},{cells}".encode(), Settings()).manuscripts
    assert manuscript.country == country
