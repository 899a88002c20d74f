"""A home's models. All are kept; a note says which is in use, which were before it, and which a person set aside."""

from itertools import pairwise
from typing import Any

from elsewhere.errors import InputError
from elsewhere.matching.model import Model, shipped_model
from elsewhere.settings import Settings
from elsewhere.store.home import Home, stamp

_IN_USE = "models/in-use.json"
SHIPPED = "shipped"  # whichever model comes with the installed release


class Models:
    def __init__(self, settings: Settings) -> None:
        self._home = Home(settings.home)  # side jobs use the main job's model

    def _history(self) -> list[str]:
        return list(self._home.note(_IN_USE).get("history", [SHIPPED]))

    def load(self, version: str) -> Model:
        if version in (SHIPPED, shipped_model().version):
            return shipped_model()
        if f"{version}.json.gz" not in self._home.sizes("models"):
            raise InputError(f"There is no model {version} in {self._home.url}. See: elsewhere models")
        return Model.from_bytes(self._home.read(f"models/{version}.json.gz"))

    def current(self) -> Model:
        return self.load(self._history()[-1])

    def keep(self, model: Model, figures: dict[str, Any], card: str) -> None:
        with self._home.lock("models"):
            # Written down first, because it may be inferred from the figures that are about to change.
            self._write(self._history(), self.set_aside())
        self._home.write(f"models/{model.version}.json.gz", model.to_bytes())
        self.write_card(model.version, card)
        self._home.write_note(f"models/{model.version}.figures.json", {**figures, "stamp": stamp()})

    def write_card(self, version: str, card: str) -> None:
        self._home.write(f"models/{version}.md", card.encode())

    def figures(self) -> list[dict[str, Any]]:
        names = [name for name in self._home.sizes("models") if name.endswith(".figures.json")]
        return sorted((self._home.note(f"models/{name}") for name in names), key=lambda note: note["stamp"])

    def set_aside(self) -> set[str]:
        """The versions that a person rolled back or replaced, and has not chosen since."""
        note = self._home.note(_IN_USE)
        versions = set(note["set_aside"]) if "set_aside" in note else self._infer_set_aside()
        return versions - {self._history()[-1]}

    def _infer_set_aside(self) -> set[str]:
        """For a note with only a history: models that were promoted, and did not give way to another promotion."""
        promoted = {kept["version"]: kept["against"] for kept in self.figures() if kept["promoted"]}
        last_successors = dict(pairwise(self._history()))
        superseded = {old for old, new in last_successors.items() if promoted.get(new) == old}
        return promoted.keys() - superseded

    def promote(self, version: str) -> None:
        """Training's choice, which sets nothing aside and never overrules a person's."""
        with self._home.lock("models"):
            if version not in self.set_aside():
                self._write([*self._history(), version], self.set_aside())

    def use(self, version: str) -> None:
        """A person's choice."""
        with self._home.lock("models"):
            chosen, replaced = self.load(version).version, self.current().version
            if chosen != replaced:
                self._write([*self._history(), version], (self.set_aside() | {replaced}) - {chosen})

    def roll_back(self) -> None:
        with self._home.lock("models"):
            *earlier, last = self._history()
            if not earlier:
                raise InputError("The shipped model is in use, and there is none before it.")
            self._write(earlier, (self.set_aside() | {last}) - {earlier[-1]})

    def _write(self, history: list[str], set_aside: set[str]) -> None:
        self._home.write_note(_IN_USE, {"history": history, "set_aside": sorted(set_aside)})
