"""Runs commands as separate processes that begin at the same moment.

A new interpreter takes longer to load the code than most commands take to run, and the tests' own process has threads,
so it must not fork. Each process is therefore forked from a server that has loaded this module and done nothing else.
"""

import faulthandler
import gc
import multiprocessing
import os
import pkgutil
import time
import traceback
from contextlib import contextmanager
from functools import cache
from importlib import import_module
from multiprocessing import forkserver
from pathlib import Path
from typing import NamedTuple
from unittest.mock import patch

from elsewhere import cli
from elsewhere.matching.model import shipped_model
from elsewhere.services import arxiv
from elsewhere.training import fitting
from user import command

_PATIENCE = 180  # seconds, after which a command is taken to wait for ever
_IS_SERVER = "FORK_SERVER_FOR_COMMANDS"
_forking = multiprocessing.get_context("forkserver")


class Ending(NamedTuple):
    status: int | str
    said: str
    moment: float


def _prepare_server():
    """Loads what every command would load for itself, and makes training quick."""
    for module in pkgutil.iter_modules(cli.__path__):
        import_module(f"elsewhere.cli.{module.name}")
    for name in ("duckdb", "s3fs", "pytest", "pyarrow.dataset", "pyarrow.acero", "elsewhere.store.migration"):
        import_module(name)
    shipped_model()
    fitting.TREES["max_iter"] = 2
    arxiv.PACE = 0.01
    gc.freeze()


@cache
def _start_server():
    _forking.set_forkserver_preload([__name__])
    paths = [str(Path(__file__).parents[1]), *filter(None, [os.environ.get("PYTHONPATH")])]
    with patch.dict(os.environ, {_IS_SERVER: "yes", "PYTHONPATH": os.pathsep.join(paths), "OMP_NUM_THREADS": "1"}):
        forkserver.ensure_running()


def _run(arguments, typed, variables, folder, barrier, pipe):
    os.environ.clear()
    os.environ.update(variables)
    os.chdir(folder)
    faulthandler.dump_traceback_later(_PATIENCE - 5)  # which shows where it waits
    answers = iter(typed)
    barrier.wait(_PATIENCE)
    try:
        status, said = command(*arguments, answer=lambda _: next(answers, "q"))
    except BaseException:
        status, said = "crashed", traceback.format_exc()
    pipe.send(Ending(status, said, time.monotonic()))


@contextmanager
def started_together(commands, home, folder, typed):
    """Starts the commands in `folder`, and gives a function that waits for them and returns their endings.

    `typed` has, for each command, the answers to what it asks.
    """
    _start_server()
    barrier = _forking.Barrier(len(commands))
    variables = {**os.environ, "ELSEWHERE_HOME": str(home)}
    running = []

    def endings():
        deadline = time.monotonic() + _PATIENCE
        for arguments, (_, pipe) in zip(commands, running, strict=True):
            assert pipe.poll(max(deadline - time.monotonic(), 0)), f"{arguments} did not end"
        return [pipe.recv() for _, pipe in running]

    try:
        for arguments, answers in zip(commands, typed, strict=True):
            ours, theirs = _forking.Pipe(duplex=False)
            process = _forking.Process(target=_run, args=(arguments, answers, variables, folder, barrier, theirs))
            process.start()
            theirs.close()
            running.append((process, ours))
        yield endings
    finally:
        for process, pipe in running:
            process.kill()
            process.join()
            pipe.close()


if os.environ.get(_IS_SERVER):
    _prepare_server()
