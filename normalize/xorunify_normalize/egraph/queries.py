"""A query, and which engine answers it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from traceback import clear_frames
from typing import TYPE_CHECKING, Generic, NamedTuple, TypeVar

from xorunify_normalize.errors import VerificationError
from xorunify_normalize.limits import MAX_ENGINES, Tick
from xorunify_normalize.terms.term import Term
from xorunify_normalize.theory.theory import Theory

if TYPE_CHECKING:
    from xorunify_normalize.egraph.engine import Engine
    from xorunify_normalize.egraph.host import ScratchFile

_T = TypeVar("_T")


class Query(NamedTuple, Generic[_T]):
    """`read` is called with an engine that runs the program, and returns a result for each term."""

    program: str
    read: Callable[[Engine, Sequence[Term], Theory, Tick], list[_T]]
    terms: Sequence[Term]
    theory: Theory


class Engines:
    """An engine for each of the programs that were used last. They all belong to one thread."""

    def __init__(self) -> None:
        self._recent: dict[str, Engine] = {}
        self._file: ScratchFile | None = None

    def answer(self, query: Query[_T], tick: Tick) -> list[_T]:
        engine = self._recent.pop(query.program, None)
        try:
            engine = engine or self._new(query.program)
            reply = query.read(engine, query.terms, query.theory, tick)
            engine.tidy()
        except BaseException as error:
            # The engine may hold half a query, so it is dropped. The frames of the traceback must
            # let go of it too, or the error could carry it to another thread.
            engine = None
            clear_frames(error.__traceback__)
            # A Rust panic has a class that cannot be imported, and that is no Exception.
            if type(error).__name__ in ("PanicException", "EggSmolError"):
                raise VerificationError(f"egglog failed: {error}; please report this bug") from None
            raise
        self._recent[query.program] = engine
        if len(self._recent) > MAX_ENGINES:
            del self._recent[next(iter(self._recent))]
        return reply

    def _new(self, program: str) -> Engine:
        """These imports load egglog, which a process that never asks a query does not need."""
        from xorunify_normalize.egraph.engine import Engine
        from xorunify_normalize.egraph.host import ScratchFile

        self._file = self._file or ScratchFile()
        return Engine(program, self._file)
