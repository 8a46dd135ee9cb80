"""One daemon thread that serves every thread but the main one.

An e-graph panics when another thread touches it, and complains when another drops it. Threads come
and go, so they cannot each keep engines of their own.
"""

import atexit
import os
import threading
from collections.abc import Callable
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import Generic, TypeVar

from xorunify_normalize.egraph.queries import Engines, Query
from xorunify_normalize.limits import Tick

_T = TypeVar("_T")
_PATIENCE = 0.02  # Seconds between two ticks of a waiting caller.


class _AbandonedError(Exception):
    """The caller has stopped waiting, or is a daemon that the interpreter is about to stop."""


class _Job(Generic[_T]):
    def __init__(self, query: Query[_T]) -> None:
        self.query = query
        self.reply: SimpleQueue[list[_T] | Exception] = SimpleQueue()
        self.abandoned = False

    def tick(self) -> None:
        if self.abandoned or _worker.exiting:
            raise _AbandonedError

    def __call__(self, engines: Engines) -> None:
        try:
            self.tick()
            self.reply.put(engines.answer(self.query, self.tick))
        except _AbandonedError:
            pass
        except Exception as error:
            self.reply.put(error)


class _Worker:
    def __init__(self) -> None:
        self._jobs: SimpleQueue[Callable[[Engines], None]] = SimpleQueue()
        self._thread = threading.Thread(target=self._serve, name="xorunify e-graph", daemon=True)
        self._starting = threading.Lock()
        self._busy = threading.Lock()
        self.exiting = False

    def put(self, job: _Job[_T]) -> None:
        with self._starting:
            if self._thread.ident is None:
                self._thread.start()
        self._jobs.put(job)

    def _serve(self) -> None:
        # The engines are local to a thread that never ends, so no other thread or fork drops them.
        engines = Engines()
        while True:
            job = self._jobs.get()
            with self._busy:
                job(engines)
            del job  # It holds the caller's terms.

    def finish_the_slice(self) -> None:
        """Waits for the worker to leave egglog, where Python's way of ending it would abort."""
        self.exiting = True
        while True:
            with suppress(KeyboardInterrupt), self._busy:
                return


def ask(query: Query[_T], tick: Tick) -> list[_T]:
    job = _Job(query)
    try:
        _worker.put(job)
        while True:
            tick()
            try:
                reply = job.reply.get(timeout=_PATIENCE)
            except Empty:
                continue
            if isinstance(reply, Exception):
                raise reply
            return reply
    finally:
        job.abandoned = True


def _after_fork() -> None:
    global _worker
    _worker = _Worker()


class _LastAtExit:
    """Stops the worker after all exit handlers, since one of the host's may wait for a query.

    `atexit` drops the arguments of its handlers only when it has run them all.
    """

    def __del__(self) -> None:
        _worker.finish_the_slice()


_worker = _Worker()
atexit.register(id, _LastAtExit())
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_after_fork)
