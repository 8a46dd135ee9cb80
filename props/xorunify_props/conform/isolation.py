"""Reduces a failure in a long run to the least that a new process must be asked to fail again."""

from collections.abc import Iterator, Sequence
from functools import partial

from xorunify import Problem
from xorunify.model.output import plural
from xorunify_props.conform.capture import with_names
from xorunify_props.conform.outcome import Finding, Kind, Outcome
from xorunify_props.conform.shrinking import Effort, shrinks
from xorunify_props.conform.subject import Subject
from xorunify_props.generation import Shape

_UNSTEADY = "It does not fail each time it is asked: the solver keeps state, or is random."
_ONLY_FIRST = "The solver keeps state: this fails in a new process, but not at every later time."


def step_name(kind: Kind, number: int) -> str:
    """How a saved sequence names its requests."""
    return f"smallest-{kind}-step-{number}"


def starts_a_process(problem: Problem) -> bool:
    return problem.name in _FIRST_STEPS


_FIRST_STEPS = frozenset(step_name(kind, 1) for kind in Kind)


class Isolation:
    """Looks for small failures of one kind."""

    def __init__(self, subject: Subject, shape: Shape, kind: Kind) -> None:
        self._subject = subject
        self._shape = shape
        self._kind = kind

    def findings(self, failure: Outcome, before: Sequence[Problem]) -> Iterator[Finding]:
        """Yields findings, each of which supersedes the one before.

        `before` holds the problems that the failing process had been asked earlier.
        """
        problem, origin = failure.problem, failure.problem.name
        alone = self._afresh([problem])
        if alone.kind is self._kind:
            smallest = failure
            for smallest in self._shrinks(failure):
                yield Finding(smallest, origin)
            if self._kind.is_slow or self._is_steady(smallest.problem):
                return
        yield Finding(failure, origin, _UNSTEADY)
        if not self._subject.can_restart:
            return
        if alone.kind is self._kind:
            found = self._sequences([problem], alone)
            yield from (Finding(o, origin, _ONLY_FIRST, tuple(sequence)) for sequence, o in found)
        elif before:
            yield from self._after(failure, before, alone)

    def below(self, failure: Outcome, bound: int) -> Finding | None:
        """A failure that repeats and is smaller than the bound, if this one shrinks to such."""
        *_, smallest = failure, *self._shrinks(failure)
        if smallest.size < bound and self._is_steady(smallest.problem):
            return Finding(smallest, failure.problem.name)
        return None

    def _after(
        self, failure: Outcome, before: Sequence[Problem], alone: Outcome
    ) -> Iterator[Finding]:
        """Looks for a failing sequence of requests, when a new process gets the problem right."""
        problem = failure.problem
        # If a running counter caused a capture, a new process captures other names: those that
        # it has just used in its first answer. So try them before replaying the whole run.
        for start in [with_names(problem, alone.new_variables)], [*before, problem]:
            if (outcome := self._afresh(start)).kind is self._kind:
                for sequence, last in self._sequences(start, outcome):
                    note = (
                        f"The solver keeps state: {problem.name} failed after "
                        f"{plural(len(before), 'other request')}, but not in a new process.\n"
                        "The shortest sequence found that makes a new process fail has "
                        f"{plural(len(sequence), 'request')}."
                    )
                    yield Finding(last, problem.name, note, tuple(sequence))
                return

    def _shrinks(self, failure: Outcome) -> Iterator[Outcome]:
        """Shrinks in the running process, which is faster than starting one for each attempt."""
        found = shrinks(failure.problem, self._kind, self._subject.attempt, self._shape, Effort())
        return (outcome for _, outcome in found)

    def _is_steady(self, problem: Problem) -> bool:
        """Whether the problem fails both in the process that is running, and in a new one."""
        if self._subject.attempt(problem).kind is not self._kind:
            return False
        return self._afresh([problem]).kind is self._kind

    def _afresh(self, sequence: Sequence[Problem]) -> Outcome:
        """Asks a new process the whole sequence, and returns the outcome of its last request."""
        self._subject.restart()
        for problem in sequence[:-1]:
            self._subject.ask(problem)
        return self._subject.attempt(sequence[-1])

    def _sequences(
        self, sequence: list[Problem], outcome: Outcome
    ) -> Iterator[tuple[list[Problem], Outcome]]:
        """Yields the failing sequence, then shorter ones, and then ones of smaller problems."""
        yield sequence, outcome
        for shorter, outcome in self._shortened(sequence):
            yield (sequence := shorter), outcome
        effort = Effort()
        for i in reversed(range(len(sequence))):
            attempt = partial(self._between, sequence[:i], sequence[i + 1 :])
            for smaller, outcome in shrinks(sequence[i], self._kind, attempt, self._shape, effort):
                yield (sequence := [*sequence[:i], smaller, *sequence[i + 1 :]]), outcome

    def _between(self, before: list[Problem], after: list[Problem], problem: Problem) -> Outcome:
        return self._afresh([*before, problem, *after])

    def _shortened(self, sequence: list[Problem]) -> Iterator[tuple[list[Problem], Outcome]]:
        """Delta debugging: leaves out runs of requests, down to single ones, but never the last."""
        effort = Effort()
        width = len(sequence) // 2
        while width:
            start, length = 0, len(sequence)
            while start < len(sequence) - 1 and not effort.is_spent:
                shorter = sequence[:start] + sequence[min(start + width, len(sequence) - 1) :]
                if (outcome := effort.spend(self._afresh(shorter))).kind is self._kind:
                    yield (sequence := shorter), outcome
                else:
                    start += width
            width = width // 2 or int(len(sequence) < length)
