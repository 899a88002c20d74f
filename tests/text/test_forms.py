from datetime import date, datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st

from elsewhere.records import Author
from elsewhere.text.dates import read_date
from elsewhere.text.dois import clean_doi
from elsewhere.text.names import comparable_name, orcid
from elsewhere.text.periods import from_parts, last_day
from elsewhere.text.plain import plain
from elsewhere.text.titles import comparable


@pytest.mark.parametrize(
    ("title", "expected"),
    [
        ("TNF-α in <i>Mus</i>", "tnf alpha in mus"),
        ("TNF-<alpha> in Mus", "tnf alpha in mus"),
        (r"TNF-$\alpha$ in \textit{Mus}", "tnf alpha in mus"),
        ("TNF-&amp;alpha; in &lt;i&gt;Mus&lt;/i&gt;", "tnf alpha in mus"),
        ("Of<mml:math><mml:mi>CO</mml:mi><mml:mn>2</mml:mn></mml:math>films", "of co 2 films"),
        (r"Of $\mathrm{CO}_2$ films", "of co 2 films"),
        ("Of CO₂ films", "of co 2 films"),
        (r"Schr\"{o}dinger in \L{}\'od\'z", "schrodinger in lodz"),
        ("Schrödinger in Łódź", "schrodinger in lodz"),
        ("RETRACTED: Voles", "voles"),
        ("Рост ели", "рост ели"),
        ("Η ιστορία της Κρήτης", "eta ιστορια τησ κρητησ"),
        ("湖泊水温", "湖泊 泊水 水温"),
    ],
)
def test_titles_take_one_form(title, expected):
    assert comparable(title) == expected


@pytest.mark.parametrize("text", ["p < 0.05 and n > 3", "a<b and c>d", "R&D &copy rights", "<script>x</script>"])
def test_what_is_not_markup_stays(text):
    assert plain(text) == text


def test_twice_encoded_text_is_mended():
    assert plain("MÃ¼ller â€“ SÃO") == "MÃ¼ller â€“ SÃO"  # not valid as a whole, so left alone
    assert plain("MÃ¼ller â€“ x") == "Müller – x"


@given(st.text())
def test_any_text_has_a_form_that_can_be_stored(text):
    assert "  " not in comparable(text)
    assert plain(text).encode().decode() == plain(text).strip()


def test_spellings_of_a_family_name_agree():
    assert len({comparable_name(Author(name)).family for name in ("Müller", "Mueller", "MULLER", r"M\"uller")}) == 1
    assert comparable_name(Author("van den Berg")).family == comparable_name(Author("Berg", "A. van den")).family


def test_an_orcid_id_needs_its_check_digit():
    assert orcid("https://orcid.org/0000-0002-1825-0097") == "0000-0002-1825-0097"
    assert orcid("0000-0002-1825-0098") == ""


@pytest.mark.parametrize(
    "text", ["https://doi.org/10.5555/AB.1", "doi: 10.5555/ ab.1.", "10.5555%2Fab.1", "\xa010.5555/ab.1"]
)
def test_dois_are_cleaned(text):
    assert clean_doi(text) == "10.5555/ab.1"


def test_periods_keep_their_precision():
    assert [from_parts(parts) for parts in ([2020], [2020, 2], [2020, 2, 30], [None], None)] == [
        "2020",
        "2020-02",
        "2020-02",
        "",
        "",
    ]
    assert last_day("2020-02") == date(2020, 2, 29)


SPELLINGS = [
    "%Y-%m-%d", "%Y/%m/%d", "%Y%m%d", "%d-%b-%Y", "%d-%b-%y", "%d %B %Y", "%B %d, %Y", "%a, %d %b %Y 10:00:00 GMT",
    "%Y-%m-%dT23:59:58.999Z", "%Y-%m-%d 05:06:17+02:00", "%b %d %Y 1:05PM", "%d%b%Y", "%Y年%m月%d日",
]  # fmt: skip
DAYS = st.dates(date(1975, 1, 1), date(2060, 1, 1))


@given(DAYS, st.sampled_from(SPELLINGS))
def test_dates_survive_every_spelling(day, spelling):
    assert read_date(day.strftime(spelling)) == (day, day)


@given(DAYS, st.sampled_from("/.-"), st.sampled_from(["", " 9:30", " 09:30:00 PM"]))
def test_numeric_dates_have_the_right_reading_in_each_order(day, mark, time):
    assert read_date(f"{day.day}{mark}{day.month}{mark}{day.year}{time}").dmy == day
    assert read_date(f"{day.month}{mark}{day.day}{mark}{day.year}{time}").mdy == day


@given(DAYS)
def test_excel_serials(day):
    serial = (day - date(1899, 12, 30)).days
    assert read_date(serial + 0.75) == read_date(str(serial)) == (day, day)


@pytest.mark.parametrize(
    "text", ["4 de marzo de 2021", "4. März 2021", "4 mars 2021", "March 4th, 2021", "4 Maret 2021"]
)
def test_month_names_in_other_languages(text):
    assert read_date(text).dmy == date(2021, 3, 4)


@pytest.mark.parametrize("cell", [None, " ", 0, "1899-12-30T00:00:00.000Z", datetime(1899, 12, 30), "N/A"])
def test_empty_dates(cell):
    assert read_date(cell) is None


@pytest.mark.parametrize("cell", ["soon", "2021-02-30", "2021", "March 2021", "31/31/2021", "0202-01-01"])
def test_what_is_not_a_day_is_not_guessed(cell):
    assert read_date(cell) == (None, None)
