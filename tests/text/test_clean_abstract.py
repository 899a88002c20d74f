"""Made-up abstracts, in the shapes that Crossref, Europe PMC and OJS send."""

import html

import pytest
from hypothesis import given
from hypothesis import strategies as st

from elsewhere.text.abstracts import clean_abstract
from made_up import TITLE, abstract

A, B = abstract(1), abstract(2)
BOTH = f"{A} {B}"
SHAPES = {
    "heading": f"<jats:title>Abstract</jats:title><jats:p>{A}</jats:p><jats:p>{B}</jats:p>",
    "bold section headings": (
        f"<jats:sec><jats:title><jats:bold>Purpose:</jats:bold></jats:title><jats:p>{A}</jats:p></jats:sec>"
        f"<jats:sec><jats:title><jats:bold>Results:</jats:bold></jats:title><jats:p>{B}</jats:p></jats:sec>"
    ),
    "indented sections": (
        "<jats:title>Abstract</jats:title>\n   <jats:sec>\n    <jats:title>Background</jats:title>\n"
        f"    <jats:p>{A}</jats:p>\n   </jats:sec>\n   <jats:sec>\n    <jats:p>{B}</jats:p>\n   </jats:sec>"
    ),
    "meeting number": f"<jats:p> 4068 </jats:p><jats:p> Background: {A} Methods: {B} </jats:p>",
    "title as heading": f"<jats:title>On <jats:italic>Microtus</jats:italic></jats:title>\n <jats:p>{BOTH}</jats:p>",
    "title as paragraph": f"<jats:p>{TITLE}.</jats:p><jats:p>Summary</jats:p><jats:p>{BOTH}</jats:p>",
    "list and graphic": (
        f'<jats:list list-type="bullet"><jats:list-item><jats:label>1.</jats:label><jats:p>{A}</jats:p>'
        f'</jats:list-item><jats:list-item>{B}</jats:list-item></jats:list><jats:graphic xlink:href="a.png"/>'
    ),
    "copyright": f"<jats:p>{BOTH} © 2021 Imaginary Press. All rights reserved.</jats:p>",
    "escaped": html.escape(f"<p>{A}</p><p>{B}</p>"),
    "Europe PMC": f"<h4>Issue addressed</h4>{A}<h4>Conclusions</h4>{B}",
    "OJS": f'<p style="text-align: justify;"><strong>Resumen:</strong>&nbsp;{A}<br />{B}</p>',
    "pasted from Word": (
        f"<!--[if gte mso 9]><xml><w:View>Normal</w:View></xml><![endif]--><style>p.MsoNormal {{margin: 0}}</style>"
        f'<P class="MsoNormal">{A}<o:p></o:p></P><table><tbody><tr><td>{B}</td></tr></tbody></table>'
    ),
}
PROSE = st.lists(st.integers(0, 99).map(abstract), min_size=1, max_size=4)
PIECES = st.sampled_from([A, TITLE, "<jats:p>", "</jats:title>", "<jats:title>", "&lt;", "&#0;", "<", "©", "Abstract"])


@pytest.mark.parametrize("shape", SHAPES)
def test_only_the_prose_is_left(shape):
    assert clean_abstract(SHAPES[shape], TITLE) == BOTH


def test_formulas_and_comparisons_stay_as_text():
    formula = (
        "<jats:inline-formula><jats:alternatives><jats:tex-math>$x^2$</jats:tex-math>"
        "<mml:math><mml:msup><mml:mi>x</mml:mi><mml:mn>2</mml:mn></mml:msup></mml:math>"
        "</jats:alternatives></jats:inline-formula>"
    )
    text = f"<jats:p>{A} H<jats:sub>2</jats:sub>O has {formula} at p &lt; 0.05, n<p and m>3.</jats:p>"
    assert clean_abstract(text) == f"{A} H2O has x2 at p < 0.05, n<p and m>3."


def test_a_first_sentence_may_begin_with_the_title():
    assert clean_abstract(text := f"{TITLE} in winter. {A}", TITLE) == text


@pytest.mark.parametrize(
    "text", ["<jats:p>Voles turn back at gaps.</jats:p>", f"No abstract is available. {A}", "<jats:p/>", TITLE]
)
def test_a_teaser_or_placeholder_is_no_abstract(text):
    assert clean_abstract(text, TITLE) == ""


@given(
    PROSE, st.sampled_from(["jats:p", "p", "li", "div"]), st.sampled_from(["", "Methods", "Results:"]), st.booleans()
)
def test_markup_around_prose_changes_nothing(paragraphs, tag, heading, is_escaped):
    marked = "".join(f"<jats:title>{heading}</jats:title><{tag}>{text}</{tag}>" for text in paragraphs)
    cleaned = clean_abstract(html.escape(marked) if is_escaped else marked, TITLE)
    assert cleaned == " ".join(paragraphs) == clean_abstract(cleaned, TITLE)


@given(st.lists(PIECES | st.text(st.characters()), max_size=30).map("".join), st.integers(1, 40), st.text())
def test_any_text_gives_one_bounded_line_that_can_be_stored(text, repeats, title):
    cleaned = clean_abstract(text * repeats, title)
    assert len(cleaned) <= 6000 and cleaned == " ".join(cleaned.split())
    assert b"\0" not in cleaned.encode()
