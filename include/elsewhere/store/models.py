"""Keeps a home's models. A note says which is in use, which were before it, and what people chose."""

from itertools import pairwise
from typing import Any

from elsewhere.errors import InputError
from elsewhere.matching.model import Model, shipped_model
from elsewhere.settings import Settings
from elsewhere.store.home import Home, stamp
from elsewhere.store.locks import Lock

_IN_USE = "models/in-use.json"
SHIPPED = "shipped"  # whichever model comes with the installed release


def _entry_of(version: str) -> str:
    return SHIPPED if version == shipped_model().version else version


def _version_of(entry: str) -> str:
    return shipped_model().version if entry == SHIPPED else entry


class Models:
    def __init__(self, settings: Settings) -> None:
        self._home = Home.of(settings)

    def _history(self) -> list[str]:
        """Returns the versions that have been in use, the present one last.

        A version that the home never kept was a shipped model's, and gives way to this release's.
        """
        history = self._home.note(_IN_USE).get("history", [SHIPPED])
        if history == [SHIPPED]:
            return [SHIPPED]
        kept = {name.partition(".")[0] for name in self._home.sizes("models")}
        return [entry if entry in kept else SHIPPED for entry in history]

    def load(self, version: str) -> Model:
        if version in (SHIPPED, shipped_model().version):
            return shipped_model()
        if f"{version}.json.gz" not in self._home.sizes("models"):
            raise InputError(f"There is no model {version} in {self._home.url}. See: elsewhere models")
        return Model.from_bytes(self._home.read(f"models/{version}.json.gz"))

    def current(self) -> Model:
        return self.load(self._history()[-1])

    def version_in_use(self) -> str:
        return _version_of(self._history()[-1])

    def predecessors(self) -> list[Model]:
        """Returns the models that led to the one in use, back to the shipped one or to a person's choice."""
        history = self._history()
        chosen = self._chosen()
        set_aside = self.set_aside()
        start = max((at for at, entry in enumerate(history) if entry == SHIPPED or entry in chosen), default=0)
        versions = dict.fromkeys(map(_version_of, reversed(history[start:-1])))
        return [self.load(version) for version in versions if version not in set_aside]

    def is_shipped_model_due(self) -> bool:
        """Says whether the home's own model has yet to meet this release's, and no person has settled the matter."""
        in_use = self._history()[-1]
        if in_use == SHIPPED or self._home.note(_IN_USE).get("shipped_tried") == shipped_model().version:
            return False
        return in_use not in self._chosen() and shipped_model().version not in self.set_aside()

    def note_shipped_model_tried(self) -> None:
        with self._home.lock(Lock.MODELS):
            self._write(shipped_tried=shipped_model().version)

    def keep(self, model: Model, assessment: dict[str, Any], card: str) -> None:
        with self._home.lock(Lock.MODELS):
            # Written down first, because some of it may be inferred from the assessments that are about to change.
            self._write()
        self._home.write(f"models/{model.version}.json.gz", model.to_bytes())
        self.write_card(model.version, card)
        self._home.write_note(f"models/{model.version}.figures.json", {**assessment, "stamp": stamp()})

    def write_card(self, version: str, card: str) -> None:
        self._home.write(f"models/{version}.md", card.encode())

    def assessments(self) -> list[dict[str, Any]]:
        names = [name for name in self._home.sizes("models") if name.endswith(".figures.json")]
        return sorted((self._home.note(f"models/{name}") for name in names), key=lambda note: note["stamp"])

    def set_aside(self) -> set[str]:
        """Returns the versions that a person rolled back or replaced, and has not chosen since."""
        note = self._home.note(_IN_USE)
        versions = set(note["set_aside"]) if "set_aside" in note else self._infer_set_aside()
        return versions - {_version_of(self._history()[-1])}

    def _infer_set_aside(self) -> set[str]:
        """Infers them from a note with only a history: they were promoted, and gave way to no other promotion."""
        promoted = {kept["version"]: kept["against"] for kept in self.assessments() if kept["promoted"]}
        last_successors = dict(pairwise(self._history()))
        superseded = {old for old, new in last_successors.items() if promoted.get(new) == old}
        return promoted.keys() - superseded

    def _chosen(self) -> set[str]:
        """Returns the versions that a person has put to use by name."""
        note = self._home.note(_IN_USE)
        return set(note["chosen"]) if "chosen" in note else self._infer_chosen()

    def _infer_chosen(self) -> set[str]:
        """Infers them from a note that does not say: they came into use, but not by a promotion over the last."""
        promoted = {kept["version"]: kept["against"] for kept in self.assessments() if kept["promoted"]}
        history = self._history()
        set_aside = self._home.note(_IN_USE).get("set_aside", ())
        return {
            new
            for old, new in pairwise(history)
            if new not in promoted or promoted[new] in set_aside or old not in (SHIPPED, promoted[new])
        } - {SHIPPED}

    def promote(self, version: str) -> None:
        """Puts training's choice to use. That sets nothing aside, and never overrules a person."""
        with self._home.lock(Lock.MODELS):
            if version not in self.set_aside():
                # What this release promotes is no older than its shipped model, and need not meet that again.
                self._write(history=[*self._history(), _entry_of(version)], shipped_tried=shipped_model().version)

    def use(self, version: str) -> None:
        """Puts a person's choice to use, and sets aside the model that it replaces."""
        with self._home.lock(Lock.MODELS):
            chosen = self.load(version).version
            replaced = self.version_in_use()
            self._write(
                history=self._history() + ([_entry_of(chosen)] if chosen != replaced else []),
                set_aside=sorted((self.set_aside() | {replaced}) - {chosen}),
                chosen=sorted(self._chosen() | {chosen}),
            )

    def roll_back(self) -> None:
        with self._home.lock(Lock.MODELS):
            *earlier, last = self._history()
            if not earlier:
                raise InputError("The shipped model is in use, and there is none before it.")
            set_aside = (self.set_aside() | {_version_of(last)}) - {_version_of(earlier[-1])}
            self._write(history=earlier, set_aside=sorted(set_aside))

    def _write(self, **changes: object) -> None:
        known = {"history": self._history(), "set_aside": sorted(self.set_aside()), "chosen": sorted(self._chosen())}
        self._home.write_note(_IN_USE, self._home.note(_IN_USE) | known | changes)
