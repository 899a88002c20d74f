import pytest

from elsewhere.text.labels import read_label

TITLE = "Seagrass recovery after a critical storm"
RETRACTED = [
    "Retracted", "Rétracté", "Retratado", "Ritrattato", "Zurückgezogen", "Ingetrokken", "Ditarik", "Diretraksi",
    "Geri çekildi", "Wycofany", "Отозвана", "撤稿", "철회",
]  # fmt: skip
WITHDRAWN = ["Withdrawn", "Removed", "Retirado", "Removido", "Retiré", "Retrait", "Ritirato"]


@pytest.mark.parametrize(("fate", "labels"), [("retracted", RETRACTED), ("withdrawn", WITHDRAWN)])
def test_the_quick_look_for_a_label_misses_no_language(fate, labels):
    for label in [*labels, *map(str.upper, labels)]:
        assert read_label(f"{label}: {TITLE}") == (TITLE, fate, False), label


@pytest.mark.parametrize("label", ["Retraction", "Ritrattazione", "Retraktion", "Retractación", "Removal"])
def test_nor_does_it_miss_a_notice(label):
    assert read_label(f"{label}: {TITLE}").is_noun
