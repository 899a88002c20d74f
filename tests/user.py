"""A person at a terminal, whose commands may be killed."""

import io
from contextlib import ExitStack, redirect_stderr, redirect_stdout
from itertools import count
from unittest.mock import patch

from elsewhere.jobs.refresh import refresh
from elsewhere.store.home import Home
from elsewhere.store.home_settings import Extra, ask_for
from made_up import elsewhere


class Killed(BaseException):
    pass


def command(*arguments, answer=None, writes=None):
    """Returns the exit status, or None if it was killed, and what it said.

    It is killed after `writes` writes and removals. `answer` is given what was said since the last prompt.
    """
    screen, turn, seen = io.StringIO(), count(), 0

    def mortal(act):
        def until_killed(*given, **named):
            # Every later write fails too: a dead process does not tidy up.
            if next(turn) >= writes:
                raise Killed
            return act(*given, **named)

        return until_killed

    def typed(_prompt):
        nonlocal seen
        said, seen = screen.getvalue()[seen:], screen.tell()
        return answer(said)

    with ExitStack() as stack:
        stack.enter_context(redirect_stdout(screen))
        stack.enter_context(redirect_stderr(screen))
        stack.enter_context(patch("os.sched_getaffinity", lambda _: {0}, create=True))  # so that nothing forks
        if answer:
            stack.enter_context(patch("builtins.input", typed))
        if writes is not None:
            for name in ("put", "remove"):
                stack.enter_context(patch.object(Home, name, mortal(getattr(Home, name))))
        try:
            return elsewhere(*arguments), screen.getvalue()
        except Killed:
            return None, screen.getvalue()


def keep_report(settings):
    """What the DAGs do to have the report in the home."""
    ask_for(Home.of(settings), Extra.REPORT)
    refresh(settings)


def succeed(*arguments, answer=None):
    status, said = command(*arguments, answer=answer)
    assert status == 0, said
    return said
