"""Runs the `elsewhere` command. Each sub-command is a module with a `run`, imported only when it is chosen."""

import gc
import os
import sys
from collections.abc import Callable, Sequence
from importlib import import_module

from elsewhere.cli.arguments import build_parser
from elsewhere.errors import ElsewhereError, InputError
from elsewhere.settings import SETTINGS, Settings

_LEAVE_THE_HOME_AS_IT_IS = ("check", "doctor", "evaluate", "index")  # they read no manuscript, and store no fact


def exit_status(work: Callable[[], int]) -> int:
    """Does the work, and returns 0 for success, 2 for unusable input or settings, and 1 if work is left unfinished."""
    try:
        return work()
    except ElsewhereError as error:
        print(error, file=sys.stderr)
        return 2 if isinstance(error, InputError) else 1
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or Python complains again as it exits
        return 1
    except KeyboardInterrupt:
        print("\nInterrupted. What was finished is kept; repeat the command to go on.", file=sys.stderr)
        return 1
    except Exception as error:
        # An object store's client has errors of its own, and is not always installed.
        if not isinstance(error, OSError) and not type(error).__module__.startswith("botocore"):
            raise
        print(
            f"Cannot read or write: {error}. Nothing finished is lost; mend that and repeat the command.",
            file=sys.stderr,
        )
        return 2 if isinstance(error, PermissionError | NotADirectoryError) else 1


def main(argv: Sequence[str] | None = None) -> int:
    arguments = build_parser().parse_args(argv)
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="replace")

    def work() -> int:
        gc.set_threshold(50_000, 20, 100)  # the default spends a sixth of a large run looking for cycles
        settings = Settings.load(**{name: getattr(arguments, name, None) for name in SETTINGS})
        if arguments.command not in _LEAVE_THE_HOME_AS_IT_IS:
            from elsewhere.store.migration import open_home  # slow to load, and `--help` should not wait for it

            settings = open_home(settings)
        return int(import_module(f"elsewhere.cli.{arguments.command}").run(arguments, settings))

    return exit_status(work)
