from made_up import TITLE, elsewhere, read_csv, record


def preprint(doi, title=TITLE, **more):
    return record(doi, title, issued="2021-05-01", type="posted-content", **more)


def relation(kind, doi):
    return {kind: [{"id-type": "doi", "id": f"10.5555/{doi}"}]}


def links(tmp_path, text, status=0):
    (tmp_path / "in.csv").write_text(text)
    assert elsewhere("preprints", tmp_path / "in.csv", "--out", tmp_path / "out.csv") == status
    return [
        (
            r["preprint_doi"][8:],
            r["article_doi"][8:],
            r["deposited_by_article"],
            r["deposited_by_preprint"],
            bool(r["probability"]),
        )
        for r in read_csv(tmp_path / "out.csv")
    ]


def test_every_version_and_every_deposited_relation(services, tmp_path):
    services.works = [
        record("a", relation=relation("has-preprint", "retitled")),
        preprint("v1"),
        preprint("v2", relation=relation("is-preprint-of", "a")),
        preprint("retitled", "Quite another name", authors="Quillon, Pia", relation=relation("is-preprint-of", "a")),
        preprint("sister", "Owls avoid motorway verges at dusk"),
        preprint("strangers", authors="Quillon, Pia; Rushmere, Odo"),
    ]
    assert links(tmp_path, "DOI\nhttps://doi.org/10.5555/A\n") == [
        ("retitled", "a", "True", "True", False),
        ("v1", "a", "False", "False", True),
        ("v2", "a", "False", "True", True),
    ]
    assert links(tmp_path, "10.5555/v1\n10.5555/sister\n") == [("v1", "a", "False", "False", True)]


def test_a_pair_asked_for_from_both_ends_is_listed_once(services, tmp_path):
    services.works = [record("a"), preprint("v1"), record("erratum", f"Correction: {TITLE}")]
    assert len(links(tmp_path, "article_doi,note\n10.5555/a,x\n10.5555/v1,y\n10.5555/erratum,z\n")) == 1


def test_a_failure_is_never_no_link(services, tmp_path, capsys):
    services.works = [record("a"), preprint("v1"), record("b", "Owls avoid motorway verges", "Quillon, Pia")]
    services.fault = lambda _, params: (400, "no") if "Hedgerow" in params.get("query.bibliographic", "") else None
    text = "doi\n10.5555/a\nsoon\n10.5555/b\n10.5555/none\n"
    assert links(tmp_path, text, 1) == []
    said = capsys.readouterr().err
    assert "Not searched: 10.5555/a" in said and "in.csv, row 3" in said and "no record of 10.5555/none" in said
    services.fault = lambda *_: None
    assert len(links(tmp_path, text)) == 1
    assert len(services.searches) == 3


def test_data_figures_and_abstracts_are_no_preprints_whatever_they_declare(services, tmp_path):
    declared = {"relation": relation("is-preprint-of", "a")}
    services.works = [
        record("a"),
        preprint("p", **declared),
        preprint("data", f"Data from {TITLE}", **declared),
        preprint("figure", f"Supplementary Figure 1 from {TITLE}", **declared),
        preprint("talk", container_title=[], group_title="oral", **declared),
    ]
    asked = "doi\n10.5555/a\n10.5555/data\n10.5555/figure\n10.5555/talk\n"
    assert [link[:2] for link in links(tmp_path, asked)] == [("p", "a")]
