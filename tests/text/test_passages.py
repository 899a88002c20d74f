from hypothesis import given
from hypothesis import strategies as st

from elsewhere.text.passages import passages

TEXTS = st.text() | st.lists(st.sampled_from(["a", "B", "é", " ", ", ", "<i>", "鼠"]), max_size=40).map("".join)


def shared(text, other):
    return [piece.text for piece in passages(text, other) if piece.is_shared]


def test_runs_of_four_words_are_shared_wherever_they_stand():
    ours = "We trapped voles in Kent. Gaps slowed their spread by half, as we feared."
    theirs = "Wide gaps slowed their spread, by HALF. We trapped voles at night."
    assert shared(ours, theirs) == ["Gaps slowed their spread by half"]


def test_a_script_without_spaces_is_compared_by_characters():
    assert shared("我们研究田鼠的扩散速度", "本文测量田鼠的扩散") == ["田鼠的扩散"]


@given(TEXTS, TEXTS)
def test_the_pieces_are_the_whole_text_and_sharing_is_mutual(text, other):
    assert "".join(piece.text for piece in passages(text, other)) == text
    assert bool(shared(text, other)) == bool(shared(other, text))
