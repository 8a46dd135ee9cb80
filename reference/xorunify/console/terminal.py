"""Exit statuses, a progress line, and printing that survives any encoding and a closed pipe."""

import io
import os
import sys
import threading
import traceback
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from enum import IntEnum
from typing import NoReturn, TextIO

import click

from xorunify_normalize.errors import InputError, LimitError, ProofError, VerificationError
from xorunify_start import interrupts

_QUIET_SECONDS = 1.0
_REFRESH_SECONDS = 0.1


class Status(IntEnum):
    OK = 0
    WRONG = 1
    BAD_INPUT = 2
    UNDECIDED = 3
    OUR_FAULT = 4
    INTERRUPTED = interrupts.INTERRUPTED


def run(command: click.Command, name: str) -> NoReturn:
    """Runs a command that returns a Status, and exits with that or with its error's status."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        interrupts.end_of_imports()
        status = command.main(prog_name=name, standalone_mode=False)
    except click.ClickException as error:
        error.show()
        status = Status.BAD_INPUT
    except (click.Abort, KeyboardInterrupt):
        warn("interrupted")
        status = Status.INTERRUPTED
    except InputError as error:
        status = _failed(f"error: {error}", Status.BAD_INPUT)
    except ProofError as error:
        status = _failed(f"rejected: {error}", Status.WRONG)
    except (LimitError, MemoryError) as error:
        status = _failed(f"undecided: {str(error) or 'out of memory'}", Status.UNDECIDED)
    except VerificationError as error:
        status = _failed(f"internal error: {error}", Status.OUR_FAULT)
    except SystemExit:  # This is how click ends a shell's request for completions.
        raise
    except BaseException:
        # Left to Python, a bug of ours would exit with the status for a wrong answer. A panic in
        # an extension module is a BaseException, but not an Exception.
        report = f"internal error, please report it:\n{traceback.format_exc()}"
        status = _failed(report, Status.OUR_FAULT)
    sys.exit(int(status))


def _failed(message: str, status: Status) -> Status:
    warn(message)
    return status


def say(lines: Iterable[str]) -> None:
    _write(sys.stdout, "".join(f"{line}\n" for line in lines))


def warn(message: str) -> None:
    _write(sys.stderr, f"{message}\n")


def _write(stream: TextIO | None, text: str) -> None:
    if stream is None:
        return
    try:
        stream.write(text)
        stream.flush()
    except OSError as error:
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
        # When the reader has gone, the work goes on, so that the exit status keeps its meaning.
        if not isinstance(error, BrokenPipeError) and stream is sys.stdout:
            raise InputError(f"the output cannot be written: {error.strerror}") from None


@contextmanager
def progress(describe: Callable[[], str]) -> Iterator[None]:
    """On a terminal, shows a changing line once the block has run for a second."""
    if sys.stderr is None or not sys.stderr.isatty():
        yield
        return
    done = threading.Event()
    thread = threading.Thread(target=_show_progress, args=(describe, done), daemon=True)
    thread.start()
    try:
        yield
    finally:
        done.set()
        thread.join()


def _show_progress(describe: Callable[[], str], done: threading.Event) -> None:
    if done.wait(_QUIET_SECONDS):
        return
    from rich.console import Console  # Slow to load, and rarely needed.
    from rich.progress import Progress, SpinnerColumn, TextColumn

    columns = SpinnerColumn("line"), TextColumn("{task.description}", markup=False)
    with Progress(
        *columns,
        console=Console(stderr=True),
        transient=True,
        auto_refresh=False,
        redirect_stdout=False,
        redirect_stderr=False,
    ) as display:
        task = display.add_task(describe())
        while not done.wait(_REFRESH_SECONDS):
            display.update(task, description=describe(), refresh=True)
