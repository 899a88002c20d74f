"""A home's models. All are kept; a note says which is in use, and which were before it."""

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
        self._home.write(f"models/{model.version}.json.gz", model.to_bytes())
        self._home.write(f"models/{model.version}.md", card.encode())
        self._home.write_note(f"models/{model.version}.figures.json", {**figures, "stamp": stamp()})

    def figures(self) -> list[dict[str, Any]]:
        names = [name for name in self._home.sizes("models") if name.endswith(".figures.json")]
        return sorted((self._home.note(f"models/{name}") for name in names), key=lambda note: note["stamp"])

    def use(self, version: str) -> None:
        with self._home.lock("models"):
            if self.load(version).version != self.current().version:
                self._home.write_note(_IN_USE, {"history": [*self._history(), version]})

    def roll_back(self) -> None:
        with self._home.lock("models"):
            if len(self._history()) < 2:
                raise InputError("The shipped model is in use, and there is none before it.")
            self._home.write_note(_IN_USE, {"history": self._history()[:-1]})
