from datetime import date

from hypothesis import given
from hypothesis import strategies as st

from elsewhere.text.spans import Span, joined, minus, spans_from, spans_text

DAYS = st.integers(1, 20).map(date.fromordinal)  # the first of them is `date.min`
SPANS = st.lists(st.builds(Span, DAYS, DAYS), max_size=4)


def days(spans):
    return {day for first, last in spans for day in range(first.toordinal(), last.toordinal() + 1)}


@given(SPANS, SPANS)
def test_spans_behave_as_sets_of_days(some, others):
    assert days(joined(some + others)) == days(some) | days(others)
    assert days(minus(some, others)) == days(some) - days(others)
    assert len(joined(some)) == sum(day - 1 not in days(some) for day in days(some))
    assert spans_from(spans_text(some)) == some
