"""What Crossref's API and a local snapshot hold of the made-up publisher's world, as the days pass."""

from datetime import timedelta

from histories.publisher import START
from made_up import write_jsonl
from user import succeed


class World:
    def __init__(self, publisher, services, folder, source):
        self.today, self.source = START, source
        self._publisher, self._services, self._folder = publisher, services, folder
        self._works, self._indexed = list(publisher.works), set()
        self.wait(240)
        self.index()

    @property
    def flags(self):
        return ["--as-of", self.today, "--source", self.source, "--snapshot", self._folder / "snapshot"]

    @property
    def out(self):
        return [work for work in self._works if work.registered <= self.today]

    def holds(self, work):
        return work in (self._indexed if self.source == "snapshot" else self.out)

    def wait(self, days):
        self.today += timedelta(days)
        self._works.append(self._publisher.unrelated_work(self.today))
        self._services.works = [work.record(self.today) for work in self.out]

    def index(self, last_days=10_000):
        """Older records than `last_days` are left for a back file."""
        new = [
            work for work in self.out if work not in self._indexed and (self.today - work.registered).days < last_days
        ]
        if new:
            self._indexed |= set(new)
            file = write_jsonl(self._folder / f"{len(self._indexed)}.jsonl", [work.record(self.today) for work in new])
            succeed("index", file, "--home", self._folder / "home", *self.flags)
