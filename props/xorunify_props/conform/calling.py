"""Calls a solver that is a Python function, within a time limit if it has one."""

import signal
import threading
import time
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace

from xorunify import InputError, Problem
from xorunify.solving.oracle import Rules
from xorunify_props.conform.outcome import Kind, Outcome
from xorunify_props.conform.subject import Subject
from xorunify_props.conform.tasks import Task

_AGAIN_SECONDS = 0.1  # The signal is repeated, in case the function swallows the exception.


class _Hung(BaseException):
    """This is no `Exception`, so that a solver's `except Exception` does not catch it."""


def _require_alarm(seconds: float | None) -> None:
    if seconds is None:
        return
    if not (isinstance(seconds, int | float) and 0 < seconds < 10**8):
        raise InputError(f"timeout must be a positive number of seconds, or None, not {seconds!r}")
    if (
        not hasattr(signal, "setitimer")
        or threading.current_thread() is not threading.main_thread()
    ):
        raise InputError(
            "a timeout needs signals, and so the main thread on Linux or macOS\n"
            "hint: xorunify-conform can limit the time of any command"
        )


@contextmanager
def _alarm(seconds: float | None) -> Iterator[None]:
    """Raises _Hung in the block after so many seconds. An outer alarm, as of pytest, goes on."""
    if seconds is None:
        yield
        return
    is_armed, start = True, time.monotonic()

    def ring(*_: object) -> None:
        if is_armed:
            raise _Hung

    handler = signal.signal(signal.SIGALRM, ring)
    delay, interval = signal.setitimer(signal.ITIMER_REAL, seconds, max(seconds, _AGAIN_SECONDS))
    try:
        yield
    finally:
        is_armed = False
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, handler or signal.SIG_DFL)
        if delay:
            left = max(delay - (time.monotonic() - start), 0.001)
            signal.setitimer(signal.ITIMER_REAL, left, interval)


class Function(Subject):
    """A solver that is a Python function."""

    def __init__(
        self, solver: Callable[[Problem], object], rules: Rules, timeout: float | None, task: Task
    ) -> None:
        _require_alarm(timeout)
        super().__init__(rules, timeout, task)
        self._solver, self._timeout = solver, timeout

    def ask(self, problem: Problem) -> Outcome:
        start = time.monotonic()
        try:
            with _alarm(self._timeout):
                answer = self._solver(problem)
                if isinstance(answer, Iterator):
                    answer = list(answer)  # A generator runs, and may raise, only now.
        except NotImplementedError:
            outcome = Outcome(problem, Kind.UNSUPPORTED)
        except _Hung as error:
            where = "".join(traceback.format_tb(error.__traceback__)[-5:-1])
            cause = f"it hung, or is slow: no answer within {self._timeout:g} s. It was at\n{where}"
            outcome = Outcome(problem, Kind.TIMEOUT, cause)
        except Exception as error:
            trace = "".join(traceback.format_exception(error, limit=-5))
            outcome = Outcome(problem, Kind.CRASH, trace)
        else:
            seconds, outcome = time.monotonic() - start, self.read(problem, answer)
            reply = repr(answer) if outcome.kind is Kind.MALFORMED else None
            return replace(outcome, seconds=seconds, reply=reply)
        return replace(outcome, seconds=time.monotonic() - start)
