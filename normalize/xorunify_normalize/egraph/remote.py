"""A fresh interpreter answers the queries of a process that was forked after egglog was loaded."""

import os
import pickle
import subprocess
import sys
from contextlib import suppress
from multiprocessing.connection import wait
from typing import TypeVar

from xorunify_normalize.egraph.queries import Engines, Query
from xorunify_normalize.errors import LimitError, XorunifyError
from xorunify_normalize.limits import Tick, unlimited
from xorunify_normalize.terms.term import App, Packed, Var

_T = TypeVar("_T")
_PATIENCE = 0.02  # Seconds between two ticks of a waiting caller.
# The idle interpreters, by the id of the process that started them: a fork must not share one.
_idle: dict[int, list[subprocess.Popen[bytes]]] = {}


def ask(query: Query[_T], tick: Tick) -> list[_T]:
    tick()
    idle = _idle.setdefault(os.getpid(), [])
    try:
        child = idle.pop()
    except IndexError:
        child = _start()
    assert child.stdin is not None
    assert child.stdout is not None
    try:
        pickle.dump((query.program, query.read, Packed(query.terms), query.theory), child.stdin)
        child.stdin.flush()
        while not wait([child.stdout.fileno()], _PATIENCE):
            tick()
        reply: list[_T] | XorunifyError = pickle.load(child.stdout)
    except BaseException as error:
        with suppress(BrokenPipeError), child:
            child.kill()
        if isinstance(error, BrokenPipeError | EOFError | pickle.UnpicklingError):
            raise LimitError(f"the e-graph's process ended with status {child.wait()}") from None
        raise
    idle.append(child)
    if isinstance(reply, XorunifyError):
        raise reply
    return reply


def _start() -> subprocess.Popen[bytes]:
    # The child ends when its input closes, which happens at the latest when this process ends.
    return subprocess.Popen(
        [sys.executable, "-P", "-c", f"import {__name__} as r; r._serve_parent()"],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env={**os.environ, "PYTHONPATH": os.pathsep.join(sys.path)},
        start_new_session=True,  # Ctrl-C is for the caller to handle.
    )


def _serve_parent() -> None:
    engines = Engines()
    try:
        while True:
            reply: object
            try:
                results = engines.answer(Query(*pickle.load(sys.stdin.buffer)), unlimited)
                reply = Packed(results) if isinstance(results[0], Var | App) else results
            except XorunifyError as error:
                reply = error
            pickle.dump(reply, sys.stdout.buffer)
            sys.stdout.buffer.flush()
    except (EOFError, BrokenPipeError, pickle.UnpicklingError):
        os._exit(0)  # The parent is gone, so there is nothing left to flush.
