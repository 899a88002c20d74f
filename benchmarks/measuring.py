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

    def __str__(self) -> str:
        return f"{self.seconds:.1f} s, {self.gigabytes:.2f} GB"


def _memory(process: psutil.Process) -> int:
    """Pages that forked processes share count once."""
    memory = process.memory_full_info()
    return int(getattr(memory, "pss", memory.rss))


def command(*arguments: object) -> list[str]:
    return [sys.executable, "-m", "elsewhere", *map(str, arguments)]


def measured(*arguments: object, variables: Mapping[str, str] | None = None) -> Measured:
    started, peak = time.perf_counter(), 0
    with tempfile.TemporaryFile("w+") as output:
        process = psutil.Popen(
            command(*arguments), stdout=output, stderr=subprocess.STDOUT, env={**os.environ, **(variables or {})}
        )
        while process.poll() is None:
            try:
                peak = max(peak, sum(_memory(one) for one in [process, *process.children(recursive=True)]))
            except psutil.NoSuchProcess:
                continue
            with suppress(psutil.TimeoutExpired):
                process.wait(0.5)
        output.seek(0)
        result = Measured(time.perf_counter() - started, peak / 1e9, output.read())
    if process.returncode:
        sys.exit(f"elsewhere {arguments[0]} ended with status {process.returncode}:\n{result.said[-2000:]}")
    return result
