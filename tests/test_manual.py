"""The guides' commands, and the manual's links. Its SQL is tried on the demo, in test_project.py."""

import re
import shlex
import shutil
from typing import NamedTuple

import pandas as pd
import pytest

from made_up import PROJECT, example_works, record, stamped
from user import command

GUIDES = sorted(PROJECT.glob("docs/guides/*.md"))
PAGES = [PROJECT / "README.md", PROJECT / "example/README.md", *sorted(PROJECT.glob("docs/**/*.md"))]
CODE = re.compile(r"^```(\w*)\n(.*?)^```$", re.S | re.M)


class Step(NamedTuple):
    typed: str
    shown: str | None


def steps_of(guide):
    for language, block in CODE.findall(guide.read_text(encoding="utf-8")):
        assert language in ("sh", "console")
        if language == "sh":
            yield from (Step(line, None) for line in block.splitlines())
        else:
            yield from (Step(*part.split("\n", 1)) for part in re.split(r"^\$ ", block, flags=re.M)[1:])


def as_shown(said, folder):
    """Without the progress bars, and without what depends on the machine."""
    lines = [line.rstrip() for line in said.replace(str(folder), "…").split("\n") if "\r" not in line]
    text = re.sub(r"Python [\d.]+, .*", "Python 3.11.7, Linux x86_64", "\n".join(lines))
    text = re.sub(r"ELSEWHERE_\w+_URL, ", "", text)  # which name the fakes
    return re.sub(r"(ok  |note) Its disk has [\d,]+ GB", "ok   Its disk has 80 GB", text).strip("\n")


@pytest.fixture
def terminal(services, tmp_path, monkeypatch):
    """Takes a line as a reader types it in the checkout, and returns what is shown."""
    shutil.copytree(PROJECT / "example", tmp_path / "example")
    pd.read_csv(tmp_path / "example/export.csv").to_excel(tmp_path / "rejections.xlsx", index=False)
    new_paper = record("10.5555/example.new", issued="2026-06-20", created=stamped("2026-06-20"))
    services.works += [*example_works(), new_paper]
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.setenv("LOGNAME", "you")
    monkeypatch.delenv("ELSEWHERE_MAILTO")

    def run(line):
        program, *arguments = shlex.split(line)
        if program == "elsewhere":
            status, said = command(*arguments, answer=lambda _: "q")
            assert status == 0, said
            return as_shown(said, tmp_path)
        for argument in arguments:
            {"export": monkeypatch.setenv, "unset": monkeypatch.delenv}[program](*argument.split("="))
        return ""

    return run


@pytest.mark.parametrize("guide", GUIDES, ids=lambda guide: guide.stem)
def test_a_guides_commands_print_what_it_shows(guide, terminal):
    steps = list(steps_of(guide))
    assert len(steps) > 5
    for step in steps:
        said = terminal(step.typed)
        assert step.shown is None or said == step.shown.strip("\n"), step.typed


def prose_of(page):
    return CODE.sub("", page.read_text(encoding="utf-8"))


def anchors_of(page):
    headings = re.findall(r"^#+ (.*)", prose_of(page), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def links_of(page):
    for link in re.findall(r"\]\(([^)]*)\)", re.sub(r"`[^`]*`", "", prose_of(page))):
        if "://" not in link:
            path, _, anchor = link.partition("#")
            yield (page.parent / path).resolve() if path else page, anchor


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(PROJECT)))
def test_every_link_leads_somewhere(page):
    broken = [
        (path, anchor)
        for path, anchor in links_of(page)
        if not path.exists() or (anchor and anchor not in anchors_of(path))
    ]
    assert broken == []


def test_the_readme_leads_to_every_page():
    assert set(PROJECT.glob("docs/**/*.md")) - {path for path, _ in links_of(PROJECT / "README.md")} == set()
