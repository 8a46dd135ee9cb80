"""A query, and which engine answers it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from traceback import clear_frames
from typing import TYPE_CHECKING, Generic, NamedTuple, TypeVar

from xorunify_normalize.errors import VerificationError
from xorunify_normalize.limits import Tick
from xorunify_normalize.terms.term import Term
from xorunify_normalize.theory.theory import Theory

if TYPE_CHECKING:
    from xorunify_normalize.egraph.engine import Engine

_T = TypeVar("_T")
_ENGINES = 6


class Query(NamedTuple, Generic[_T]):
    """`read` gets an engine that runs the program, and gives one result for each term."""

    program: str
    read: Callable[[Engine, Sequence[Term], Theory, Tick], list[_T]]
    terms: Sequence[Term]
    theory: Theory


class Engines:
    """One for each program in recent use. They all belong to one thread."""

    def __init__(self) -> None:
        self._recent: dict[str, Engine] = {}

    def answer(self, query: Query[_T], tick: Tick) -> list[_T]:
        from xorunify_normalize.egraph.engine import Engine  # Loads egglog, so on first use.

        engine = self._recent.pop(query.program, None)
        try:
            engine = engine or Engine(query.program)
            reply = query.read(engine, query.terms, query.theory, tick)
            keep = engine.tidy()
        except BaseException as error:
            engine = None
            clear_frames(error.__traceback__)  # Or they could carry the engine to another thread.
            # The class of a panic cannot be imported, and is no Exception.
            if type(error).__name__ in ("PanicException", "EggSmolError"):
                raise VerificationError(f"egglog failed: {error}; please report this bug") from None
            raise
        if keep:
            self._recent[query.program] = engine
        if len(self._recent) > _ENGINES:
            del self._recent[next(iter(self._recent))]
        return reply
