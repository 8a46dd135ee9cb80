"""Lets many small questions share one query to the e-graph, since a query has a high fixed cost.

Each answer is first drafted on the presumption that every equation it asks about holds. A draft is
handed out only after one query for the whole batch has confirmed those equations. If drafting takes
too long, raises an error or presumed a false equation, the question is answered again on its own.
"""

import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Generic, TypeVar

from xorunify.checking.soundness import Hold
from xorunify_normalize import egraph
from xorunify_normalize.errors import LimitError, XorunifyError
from xorunify_normalize.limits import Budget, Tick
from xorunify_normalize.terms.term import Equation
from xorunify_normalize.theory.theory import Theory, with_sorts

_Question = TypeVar("_Question")
_Result = TypeVar("_Result")

_MOST = 200  # A batch holds at most this many drafts.
_MOMENT = 0.1  # One draft may take this many seconds.
_LONGEST_WAIT = 0.2  # A batch takes no further draft after this many seconds.


def in_batches(
    questions: Iterable[_Question],
    draft: Callable[[_Question, Budget, Hold], _Result],
    alone: Callable[[_Question], _Result],
    timeout: float | None,
) -> Iterator[_Result]:
    """Yields what `map(alone, questions)` would, but reads ahead. `draft` must have no effects."""
    moment = _MOMENT if timeout is None else min(timeout, _MOMENT)
    batch = _Batch(draft, alone, timeout)
    # Drafting a slow question is wasted work, and slow questions tend to come together. So drafting
    # starts only after a question was answered quickly.
    quick = False
    try:
        for question in questions:
            drafted = quick and batch.add(question, Budget(moment))
            if not drafted or batch.is_due():
                yield from batch.results()
            if not drafted:
                started = time.monotonic()
                result = alone(question)
                quick = time.monotonic() - started < moment
                yield result
    except (Exception, KeyboardInterrupt):  # The earlier results are still handed out.
        yield from batch.results()
        raise
    yield from batch.results()


@dataclass
class _Batch(Generic[_Question, _Result]):
    _draft: Callable[[_Question, Budget, Hold], _Result]
    _alone: Callable[[_Question], _Result]
    _timeout: float | None
    _drafts: list[tuple[_Question, _Result]] = field(default_factory=list)
    # For each theory, the equations that were presumed, each with the position of its draft.
    _presumed: dict[Theory, list[tuple[int, Equation]]] = field(default_factory=dict)
    _opened: float = 0.0

    def add(self, question: _Question, budget: Budget) -> bool:
        """Drafts an answer to the question, and returns whether that succeeded."""
        asked: list[tuple[Theory, Sequence[Equation]]] = []

        def presume(equations: Sequence[Equation], theory: Theory, tick: Tick) -> list[bool]:
            asked.append((theory, equations))
            return [True] * len(equations)

        try:
            result = self._draft(question, budget, presume)
        except XorunifyError:
            return False
        position = len(self._drafts)
        if not position:
            self._opened = time.monotonic()
        for theory, equations in asked:
            # The e-graph takes sorts from the terms, so they need not split a batch.
            presumed = self._presumed.setdefault(with_sorts(theory, ()), [])
            presumed += [(position, equation) for equation in equations]
        self._drafts.append((question, result))
        return True

    def is_due(self) -> bool:
        return len(self._drafts) >= _MOST or time.monotonic() - self._opened > _LONGEST_WAIT

    def results(self) -> Iterator[_Result]:
        """Empties the batch. A question whose draft is not confirmed is answered again."""
        drafts, confirmed = self._drafts, self._confirmed()
        self._drafts = []
        self._presumed.clear()
        for position, (question, result) in enumerate(drafts):
            yield result if position in confirmed else self._alone(question)

    def _confirmed(self) -> set[int]:
        confirmed = set(range(len(self._drafts)))
        tick = Budget(self._timeout).tick
        try:
            for theory, presumed in self._presumed.items():
                holds = egraph.hold([equation for _, equation in presumed], theory, tick)
                confirmed -= {i for (i, _), true in zip(presumed, holds, strict=True) if not true}
        except LimitError:
            return set()
        return confirmed
