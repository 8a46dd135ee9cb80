"""The outcome of asking a solver one problem, and the findings that a run reports."""

from dataclasses import dataclass
from enum import StrEnum

from xorunify import Problem, Var, Verdict
from xorunify.model.problem import sides
from xorunify.text.answers import Answer
from xorunify_props.generation.editing import size


class Kind(StrEnum):
    PASS = "pass"
    UNSOUND = "unsound"
    INCOMPLETE = "incomplete"
    NOT_MINIMAL = "not-minimal"
    MALFORMED = "malformed"
    CRASH = "crash"
    FLOOD = "flood"
    NOT_JSON = "not-json"
    WRONG_ID = "wrong-id"
    NOT_READING = "not-reading"
    TIMEOUT = "timeout"
    UNDECIDED = "undecided"
    UNSUPPORTED = "unsupported"

    @property
    def is_judged(self) -> bool:
        return self in (Kind.PASS, Kind.UNSOUND, Kind.INCOMPLETE, Kind.NOT_MINIMAL)

    @property
    def is_open(self) -> bool:
        """A limit was reached: the solver is not shown wrong, but it does not pass."""
        return self in (Kind.TIMEOUT, Kind.UNDECIDED)

    @property
    def is_fault(self) -> bool:
        return not self.is_open and self not in (Kind.PASS, Kind.UNSUPPORTED)

    @property
    def is_slow(self) -> bool:
        """Whether such an outcome has cost a whole time limit."""
        return self.is_open or self is Kind.NOT_READING


@dataclass(frozen=True)
class Outcome:
    """While it holds an `answer`, the outcome waits for the judge, and its kind is UNDECIDED."""

    problem: Problem
    kind: Kind
    detail: str = ""
    verdict: Verdict | None = None
    stderr: str = ""
    new_variables: tuple[Var, ...] = ()  # The answer's variables that the problem lacks.
    turn: int = 0  # Which request to its process this was, from 1. It is 0 if it was not asked.
    seconds: float = 0  # The time that the solver took.
    answer: Answer | None = None

    @property
    def size(self) -> int:
        return size(sides(self.problem))


@dataclass(frozen=True)
class Finding:
    """The failure that stands for its kind, and the name of the problem that it came from.

    If the problem does not fail whenever it is asked, `note` says so. Then `sequence`, unless it is
    empty, holds requests that make a new process fail. The last of them is the outcome's problem.
    """

    outcome: Outcome
    origin: str | None
    note: str = ""
    sequence: tuple[Problem, ...] = ()
