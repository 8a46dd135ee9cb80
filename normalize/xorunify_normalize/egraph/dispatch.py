"""Where a query runs: here, on the e-graph's thread, or in another process."""

import os
import sys
import threading
from typing import TypeVar

from xorunify_normalize.egraph.queries import Engines, Query
from xorunify_normalize.limits import Tick

_T = TypeVar("_T")
# Once loaded, egglog hangs in a forked process, waiting for its lost thread pool.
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
