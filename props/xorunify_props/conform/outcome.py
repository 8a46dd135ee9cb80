"""The outcome of asking a solver one problem, and the findings that a run reports."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import Literal, NamedTuple, Self, TypeAlias

from xorunify import Problem, Term, Var, VariantVerdict, Verdict
from xorunify.model.problem import sides
from xorunify_normalize.terms.substitution import Bindings
from xorunify_props.generation.editing import size

# Why a problem was asked. It is "known" only if nothing but the known failures had it.
Role: TypeAlias = Literal["given", "probe", "built-in", "known"]
_EXCEPTION = re.compile(r"^[\w.]*(?:Error|Exception)\b", re.MULTILINE)


class Kind(StrEnum):
    PASS = "pass"
    UNSOUND = "unsound"
    INCOMPLETE = "incomplete"
    NOT_MINIMAL = "not-minimal"
    NOT_NORMAL = "not-normal"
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
        return self in (Kind.PASS, Kind.UNSOUND, Kind.INCOMPLETE, Kind.NOT_MINIMAL, Kind.NOT_NORMAL)

    @property
    def is_open(self) -> bool:
        """A limit was reached: the solver is not shown wrong, but it does not pass."""
        return self in (Kind.TIMEOUT, Kind.UNDECIDED)

    @property
    def is_fault(self) -> bool:
        return self.is_failure and not self.is_open

    @property
    def is_failure(self) -> bool:
        return self not in (Kind.PASS, Kind.UNSUPPORTED)

    @property
    def is_slow(self) -> bool:
        """Whether such an outcome has cost a whole time limit."""
        return self.is_open or self is Kind.NOT_READING


class Member(NamedTuple):
    """One member of an answer. A variant also has a term, and a normal form has only that."""

    bindings: Bindings
    term: Term | None = None

    @property
    def terms(self) -> list[Term]:
        pairs = [term for pair in self.bindings.items() for term in pair]
        return pairs if self.term is None else [*pairs, self.term]


@dataclass(frozen=True)
class Outcome:
    """Until an `answer` has been judged, the kind of its outcome is UNDECIDED."""

    problem: Problem
    kind: Kind
    detail: str = ""
    verdict: Verdict | VariantVerdict | None = None
    stderr: str = ""
    new_variables: tuple[Var, ...] = ()  # The answer's variables that the problem lacks.
    turn: int = 0  # Which request to its process this was, from 1. It is 0 if it was not asked.
    seconds: float = 0  # The time that the solver took.
    answer: Sequence[Member] | None = None
    reply: str | None = None  # The line that a command printed, or the value of a function.
    role: Role = "built-in"
    is_known: bool = False  # Whether this is a failure that was expected.

    @property
    def size(self) -> int:
        return size(sides(self.problem))

    @property
    def cause(self) -> str:
        """The exception that a crash names, if it names one."""
        text = f"{self.detail}\n{self.stderr}" if self.kind is Kind.CRASH else ""
        return str(["", *_EXCEPTION.findall(text)][-1])

    def is_like(self, other: Self) -> bool:
        return self.kind is other.kind and self.cause == other.cause


@dataclass(frozen=True)
class Finding:
    """A shrunk failure, and the name of the problem that it came from.

    If the problem does not fail whenever it is asked, `note` says so. Then `sequence`, unless it is
    empty, holds requests that make a new process fail. The last of them is the outcome's problem.
    """

    outcome: Outcome
    origin: str | None
    note: str = ""
    sequence: tuple[Problem, ...] = ()
