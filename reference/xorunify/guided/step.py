"""An inference. Every solution of a state is a solution of one of its step's cases."""

from collections.abc import Iterable
from dataclasses import dataclass

from xorunify.guided.printer import Printer, listed
from xorunify.guided.rows import Why
from xorunify.guided.state import State


@dataclass(slots=True)
class Step:
    """`why` holds the splits that the step's conditions depend on. A failure has no case."""

    why: Why

    def width(self) -> int:
        """The number of cases."""
        return 0

    def cases(self, state: State) -> Iterable[State]:
        """Turns the state into each case in turn. The caller may change it before the next."""
        return ()

    def words(self, say: Printer) -> str:
        raise NotImplementedError

    def case_words(self, say: Printer, number: int) -> str:
        """Describes one case, for an explanation."""
        raise NotImplementedError

    def alternatives(self, say: Printer) -> str:
        return listed((self.case_words(say, i) for i in range(self.width())), self.width(), " or ")
