"""Chooses where a query runs: on the main thread, on the worker thread, or in another process."""

import os
import sys
import threading
from typing import TypeVar

from xorunify_normalize.egraph.queries import Engines, Query
from xorunify_normalize.limits import Tick

_T = TypeVar("_T")
# Whether this process was forked after egglog was loaded. egglog would then hang, waiting for a
# thread pool that the fork did not copy.
_forked = False
_of_the_main_thread = Engines()


def ask(query: Query[_T], tick: Tick) -> list[_T]:
    if not query.terms:
        return []
    if _forked:
        from xorunify_normalize.egraph import remote

        return remote.ask(query, tick)
    if threading.current_thread() is not threading.main_thread():
        from xorunify_normalize.egraph import worker

        return worker.ask(query, tick)
    return _of_the_main_thread.answer(query, tick)


def _after_fork() -> None:
    global _forked
    _forked = not {"egglog", "xorunify_normalize.egraph.engine"}.isdisjoint(sys.modules)
    if _forked:  # Even dropping an e-graph would hang, so those of the parent are leaked.
        import ctypes

        ctypes.pythonapi.Py_IncRef(ctypes.py_object(_of_the_main_thread))


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_after_fork)
