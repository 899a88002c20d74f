"""Run a command as a user would, and measure the whole process."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass

import psutil


@dataclass(frozen=True)
class Measured:
    seconds: float
    gigabytes: float  # the peak of all its processes together
    said: str
    processor_seconds: float = 0.0  # of all its processes together

    def __str__(self) -> str:
        return f"{self.seconds:.1f} s, {self.gigabytes:.2f} GB"


def _memory(process: psutil.Process) -> int:
    """Pages that forked processes share count once."""
    memory = process.memory_full_info()
    return int(getattr(memory, "pss", memory.rss))


def _children_seconds() -> float:
    times = os.times()
    return times.children_user + times.children_system


def command(*arguments: object, python: str = sys.executable) -> list[str]:
    return [python, "-m", "elsewhere", *map(str, arguments)]


def measured(*arguments: object, variables: Mapping[str, str] | None = None, python: str = sys.executable) -> Measured:
    started, peak, used = time.perf_counter(), 0, _children_seconds()
    with tempfile.TemporaryFile("w+") as output:
        process = psutil.Popen(
            command(*arguments, python=python),
            stdout=output,
            stderr=subprocess.STDOUT,
            env={**os.environ, **(variables or {})},
        )
        while process.poll() is None:
            try:
                peak = max(peak, sum(_memory(one) for one in [process, *process.children(recursive=True)]))
            except psutil.NoSuchProcess:
                continue
            with suppress(psutil.TimeoutExpired):
                process.wait(0.5)
        output.seek(0)
        result = Measured(time.perf_counter() - started, peak / 1e9, output.read(), _children_seconds() - used)
    if process.returncode:
        sys.exit(f"elsewhere {arguments[0]} ended with status {process.returncode}:\n{result.said[-2000:]}")
    return result
