"""Names the well-known public papers that the live checks ask about, so that they send nothing of the user's."""

from elsewhere.records import Author, Manuscript

ARTICLE = "10.1038/s41586-021-03819-2"
ARTICLE_AS_MANUSCRIPT = Manuscript(
    "doctor", "Highly accurate protein structure prediction with AlphaFold", (Author("Jumper"), Author("Hassabis"))
)
ARTICLES_ISSN = "0028-0836"
ACCENTED = "10.1103/physrev.28.1049"
ACCENTED_AS_MANUSCRIPT = Manuscript(
    "doctor", "An undulatory theory of the mechanics of atoms and molecules", (Author("Schrödinger"),)
)
RETRACTED = "10.1016/s0140-6736(20)31180-6"
PREPRINT = "10.1101/2020.01.22.914952"
NOT_CROSSREFS = "10.48550/arxiv.1706.03762"  # registered with DataCite
