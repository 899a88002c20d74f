"""Declares and reads the settings. Each is an environment variable `ELSEWHERE_NAME` and a flag `--name`."""

import codecs
import os
import re
from collections.abc import Callable
from dataclasses import dataclass, field, fields
from datetime import date
from pathlib import Path
from typing import Any

from elsewhere.errors import InputError

ABSTRACT_SERVICES = ("openalex", "europepmc")


def _setting(default: Any, about: str, parse: Callable[[str], Any] = str, expects: str = "") -> Any:
    metadata = {"about": about, "parse": parse, "expects": expects or about}
    return field(default=default, metadata=metadata, repr=False)


def _matching(pattern: str) -> Callable[[str], str]:
    def parse(text: str) -> str:
        if not re.fullmatch(pattern, text, re.ASCII):
            raise ValueError
        return text

    return parse


def switch(text: str) -> bool:
    return {"1": True, "true": True, "yes": True, "0": False, "false": False, "no": False}[text.lower()]


def _own_journals(text: str) -> str:
    return "" if text.lower() == "none" else text


def _services(text: str) -> tuple[str, ...]:
    names = tuple(dict.fromkeys(text.lower().replace(",", " ").split()))
    if names != ("none",) and not set(names) <= set(ABSTRACT_SERVICES):
        raise ValueError
    return () if names == ("none",) else names


def _count(text: str) -> int:
    return int(_matching(r"\d{1,4}")(text))


def _encoding(text: str) -> str:
    "".encode(text)
    return codecs.lookup(text).name


def _place(text: str) -> str:
    return text.rstrip("/") if "://" in text else str(Path(text).expanduser().absolute())


_URL = _matching(r"https?://[\w\[\].:-]+(/[!-~]*)?")
_WEB = "an http:// or https:// address"


@dataclass(frozen=True)
class Settings:
    home: str = _setting("~/elsewhere-data", "folder or s3:// URL that holds inbox/ and tables/", _place)
    mailto: str = _setting(
        "", "your e-mail address, for Crossref's polite pool", _matching(r"[\w.+'%-]+@[\w-]+(\.[\w-]+)+"),
        "an e-mail address",
    )  # fmt: skip
    source: str = _setting("api", "where to search: api or snapshot", _matching("api|snapshot"), "api or snapshot")
    snapshot: str = _setting("", "local folder of the snapshot; snapshot/ in the home if unset", _place)
    crossref_url: str = _setting("https://api.crossref.org", "the Crossref API", _URL, _WEB)
    crossref_token: str = _setting("", "a Crossref Plus key", _matching(r"[!-~]+"), "the key alone, without spaces")
    sync_citations: bool = _setting(
        False, "let a sync ask Crossref, by DOI, for the found papers' citation counts", switch, "true or false"
    )
    arxiv_url: str = _setting("https://oaipmh.arxiv.org/oai", "arXiv's OAI-PMH endpoint", _URL, _WEB)
    enrich: tuple[str, ...] = _setting(
        (), "whom to ask for abstracts and journal figures: openalex, europepmc, or both with a comma",
        _services, "openalex, europepmc, both with a comma, or none",
    )  # fmt: skip
    openalex_url: str = _setting("https://api.openalex.org", "the OpenAlex API", _URL, _WEB)
    openalex_key: str = _setting("", "an OpenAlex key", _matching(r"[!-~]+"), "the key alone, without spaces")
    europepmc_url: str = _setting("https://www.ebi.ac.uk/europepmc/webservices/rest", "the Europe PMC API", _URL, _WEB)
    as_of: date | None = _setting(None, "a date that stands for today", date.fromisoformat, "a date like 2026-01-31")
    date_order: str = _setting(
        "", "how to read 04/03/2021 where a file does not show it: dmy or mdy", _matching("dmy|mdy"), "dmy or mdy"
    )
    encoding: str = _setting("", "encoding of text files that are not Unicode", _encoding, "a name like cp1250")
    vocabulary: str = _setting("", "a TOML file of your own headings and decision words")
    # These two describe the home, which remembers them. None means that they were not given.
    in_house: str | None = _setting(
        None, "your own journals: names, ISSNs or DOI prefixes, separated by semicolons; or none", _own_journals
    )
    track_accepted: bool | None = _setting(None, "track accepted manuscripts too, apart", switch, "true or false")
    watch_days: int = _setting(28, "days between searches for a recent rejection", _count, "a whole number")
    watch_years: int = _setting(2, "years for which a rejection counts as recent", _count, "a whole number")
    late_watch_days: int = _setting(89, "days between searches after that", _count, "a whole number")
    late_watch_years: int = _setting(5, "years after which searching ends", _count, "a whole number")
    refresh_days: int = _setting(28, "days between refreshes of a found paper", _count, "a whole number")
    redis_url: str = _setting(
        "", "Redis through which several machines share one request budget", _matching(r"rediss?://\S+"),
        "a redis:// URL",
    )  # fmt: skip

    @property
    def today(self) -> date:
        return self.as_of or date.today()

    @property
    def snapshot_folder(self) -> Path:
        folder = self.snapshot or f"{self.home}/snapshot"
        if "://" in folder:
            raise InputError("The snapshot must be on a disk. Set ELSEWHERE_SNAPSHOT (or --snapshot) to a folder.")
        return Path(folder)

    @classmethod
    def load(cls, **given: object) -> "Settings":
        """Returns the environment's settings, overridden by any that are given."""
        for name in given.keys() - SETTINGS.keys():
            raise InputError(f"There is no setting called {name}. Choose from: {', '.join(SETTINGS)}.")
        return cls.load_some(*SETTINGS, **given)

    @classmethod
    def load_some(cls, *names: str, **given: object) -> "Settings":
        """Loads only the settings with these names. The others keep their defaults."""
        values: dict[str, Any] = {"home": _place(cls.home)}
        for name in names:
            setting, variable = SETTINGS[name], f"ELSEWHERE_{name.upper()}"
            value = given.get(name)
            text = (os.environ.get(variable, "") if value in (None, "") else str(value)).strip()
            try:
                if text:
                    values[name] = setting.metadata["parse"](text)
                elif name == "in_house" and value == "":  # given, and so it replaces what the home has stored
                    values[name] = ""
            except (ValueError, LookupError):
                flag = name.replace("_", "-")
                raise InputError(f"{variable} (or --{flag}) must be {setting.metadata['expects']}.") from None
        return cls(**values)


SETTINGS = {setting.name: setting for setting in fields(Settings) if setting.metadata}
