import threading
from contextlib import contextmanager
from datetime import timedelta
from itertools import combinations

import pytest

from elsewhere.store import locks
from elsewhere.store.home import Home
from elsewhere.store.locks import HomeIsBusy, Lock, LockOrderError, waiting_at_most
from made_up import row, write_csv
from user import command, succeed


@pytest.fixture
def home(tmp_path):
    return Home(str(tmp_path / "home"))


@contextmanager
def held_by_another(home, lock):
    is_held, may_end = threading.Event(), threading.Event()

    def hold():
        with home.lock(lock):
            is_held.set()
            may_end.wait()

    thread = threading.Thread(target=hold)
    thread.start()
    is_held.wait()
    try:
        yield may_end
    finally:
        may_end.set()
        thread.join()


def test_any_two_locks_can_be_taken_in_one_order_only(home):
    for first, second in combinations(Lock, 2):
        with home.lock(first), home.lock(second), home.lock(first):
            pass
        with home.lock(second), pytest.raises(LockOrderError, match=first.name), home.lock(first):
            pass


def test_two_subjects_of_one_lock_have_no_order_and_so_cannot_be_held_together(home):
    with home.lock(Lock.INBOX, "apc"), pytest.raises(LockOrderError), home.lock(Lock.INBOX):
        pass


def test_a_job_that_waits_says_for_what_and_then_goes_on(home, monkeypatch, caplog):
    monkeypatch.setattr(locks, "_SILENT_WAIT", timedelta(0))
    with held_by_another(home, Lock.TABLES) as may_end:
        monkeypatch.setattr(locks.log, "filters", [lambda _: may_end.set() or True])
        with home.lock(Lock.TABLES):
            assert caplog.messages == ["Waiting for another job that is publishing the tables."]


def test_a_lock_that_was_given_up_on_is_not_counted_as_held(home):
    with held_by_another(home, Lock.MAIL), waiting_at_most(timedelta(0)):
        with pytest.raises(HomeIsBusy), home.lock(Lock.MAIL):
            pass
        with home.lock(Lock.TABLES):
            pass


def test_a_command_gives_up_with_a_remedy_and_its_repetition_finishes(services, home, tmp_path):
    succeed("track", write_csv(tmp_path / "e.csv", [row("1")]))
    with held_by_another(home, Lock.LINKING), waiting_at_most(timedelta(seconds=0.1)):
        status, said = command("erase", "--manuscript", "1", "--yes")
    assert status == 1 and "linking articles" in said and "Let that job end" in said
    assert "Erased 1 manuscript" in succeed("erase", "--manuscript", "1", "--yes")


def test_a_sweep_takes_a_dead_writers_draft_and_leaves_a_living_ones(home):
    home.write(".drafts/dead", b"half")
    with home.draft() as draft:
        draft.write_bytes(b"whole")
        home.sweep(older_than=0)
        assert list(home.sizes(".drafts")) == [draft.name]
