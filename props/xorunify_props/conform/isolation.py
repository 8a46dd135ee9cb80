"""Reduces a failure in a long run to the least that a new process must be asked to fail again.

If new processes that get the same requests fare differently, the solver is not deterministic. It is
said to keep state only if they fare alike, and the earlier requests make the difference.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial

from xorunify import Problem
from xorunify.model.output import plural
from xorunify_props.conform.capture import with_names
from xorunify_props.conform.known import Known
from xorunify_props.conform.outcome import Finding, Kind, Outcome
from xorunify_props.conform.shrinking import Effort, shrinks
from xorunify_props.conform.subject import Subject
from xorunify_props.generation import Shape

TRIALS = 8  # So many new processes must fare alike. A fair coin does that once in 128 times.
_REPLAYS = 3
_UNSTEADY = "It does not fail each time it is asked: the solver keeps state, or is random."
_RANDOM = (
    "The solver is not deterministic: of new processes that get the same requests, some fail and "
    "some do not.\nLook for random choices, for threads, and for an order that depends on hashes."
)
_ONLY_FIRST = "The solver keeps state: this fails in a new process, but not at every later time."


class Isolation:
    """Looks for small failures. None of them is a known one."""

    def __init__(self, subject: Subject, shape: Shape, known: Known) -> None:
        self._subject, self._shape, self._known = subject, shape, known

    def findings(self, failure: Outcome, before: Sequence[Problem]) -> Iterator[Finding]:
        """Yields findings, each of which supersedes the one before.

        `before` holds the problems that the failing process had been asked earlier.
        """
        problem, origin = failure.problem, failure.problem.name
        # Timing varies anyway, and a function has no new process: neither can show randomness.
        is_telling = self._subject.can_restart and not failure.kind.is_slow
        trials = self._until(failure, [problem], TRIALS if is_telling else 1, fails=True)
        if not trials[-1].is_like(failure):
            yield Finding(failure, origin, _UNSTEADY)
            if self._subject.can_restart:
                yield from self._after(failure, before, trials[0], is_telling)
            return
        note, smallest = _RANDOM * (len(trials) > 1), failure
        yield Finding(failure, origin, note)
        for smallest in self._shrinks(failure, Effort()):
            yield Finding(smallest, origin, note)
        if not (note or failure.kind.is_slow):
            yield from self._if_unsteady(failure, smallest, trials[0])

    def _if_unsteady(self, failure: Outcome, small: Outcome, alone: Outcome) -> Iterator[Finding]:
        """The failure came back in one new process, and was shrunk there."""
        origin, count = failure.problem.name, TRIALS if self._subject.can_restart else 1
        repeats = self._subject.attempt(small.problem).is_like(failure)
        trials = self._until(failure, [small.problem], count, fails=False)
        if repeats and trials[-1].is_like(failure):
            return
        if not self._subject.can_restart:
            yield Finding(failure, origin, _UNSTEADY)
        elif (
            trials[0].is_like(failure) and not trials[-1].is_like(failure)
        ) or not self._always_fails(failure, [failure.problem], TRIALS):
            yield Finding(small, origin, _RANDOM)
        else:
            yield from self._sequences(failure, [failure.problem], alone, _ONLY_FIRST)

    def steady(self, failure: Outcome, effort: Effort) -> Outcome | None:
        """The failure shrunk, if it comes back in the process that is running."""
        if not effort.spend(self._subject.attempt(failure.problem)).is_like(failure):
            return None
        *_, smallest = failure, *self._shrinks(failure, effort)
        return None if effort.is_spent else smallest

    def fails_anew(self, failure: Outcome, count: int) -> bool:
        """Whether the problem fails in so many new processes."""
        return self._always_fails(failure, [failure.problem], count)

    def _after(
        self, failure: Outcome, before: Sequence[Problem], alone: Outcome, is_telling: bool
    ) -> Iterator[Finding]:
        """Looks for a failing sequence of requests, when a new process gets the problem right."""
        problem, count = failure.problem, _REPLAYS if is_telling else 1
        note = (
            f"The solver keeps state: {problem.name} failed after "
            f"{plural(len(before), 'other request')}, but not in a new process."
        )
        # If a running counter caused a capture, a new process captures other names: those that
        # it has just used in its first answer. So try them before replaying the whole run.
        is_named = not self._subject.task.is_about_terms
        starts = [[with_names(problem, alone.new_variables)]] * is_named + [[*before, problem]]
        for start in (start for start in starts if start != [problem]):
            if (outcome := self._until(failure, start, count, fails=False)[-1]).is_like(failure):
                yield from self._sequences(failure, start, outcome, note)
                return
        if is_telling:  # The very requests that made one process fail did not make another fail.
            yield Finding(failure, problem.name, _RANDOM)

    def _shrinks(self, failure: Outcome, effort: Effort) -> Iterator[Outcome]:
        """Shrinks in the running process, which is faster than starting one for each attempt."""
        attempt = partial(self._unless_known, self._subject.attempt)
        found = shrinks(failure.problem, failure, attempt, self._shape, self._subject.task, effort)
        return (outcome for _, outcome in found)

    def _unless_known(self, attempt: Callable[[Problem], Outcome], problem: Problem) -> Outcome:
        return Outcome(problem, Kind.UNSUPPORTED) if problem in self._known else attempt(problem)

    def _afresh(self, sequence: Sequence[Problem]) -> Outcome:
        """Asks a new process the whole sequence, and returns the outcome of its last request."""
        self._subject.restart()
        for problem in sequence[:-1]:
            self._subject.ask(problem)
        return self._subject.attempt(sequence[-1])

    def _until(
        self, failure: Outcome, sequence: Sequence[Problem], most: int, *, fails: bool
    ) -> list[Outcome]:
        """Asks new processes until one fails in the same way, or until one does not."""
        outcomes = [self._afresh(sequence)]
        while len(outcomes) < most and outcomes[-1].is_like(failure) != fails:
            outcomes.append(self._afresh(sequence))
        return outcomes

    def _always_fails(self, failure: Outcome, sequence: Sequence[Problem], count: int) -> bool:
        return self._until(failure, sequence, count, fails=False)[-1].is_like(failure)

    def _sequences(
        self, failure: Outcome, sequence: list[Problem], outcome: Outcome, note: str
    ) -> Iterator[Finding]:
        """Yields the failing sequence, shorter ones, and ones of smaller problems.

        A smaller problem can make a request needless, so shortening has the last word.
        """
        yield (finding := Finding(outcome, failure.problem.name, note, tuple(sequence)))
        for reduced in self._shortened, self._of_smaller_problems, self._shortened:
            effort = Effort()
            for smaller, last in reduced(failure, list(finding.sequence), effort):
                yield (finding := replace(finding, outcome=last, sequence=tuple(smaller)))
        if not (failure.kind.is_slow or self._always_fails(failure, finding.sequence, _REPLAYS)):
            yield replace(finding, note=_RANDOM)
        elif (length := len(finding.sequence)) > 1:
            needed = "some may be needless" if effort.is_spent else "none can be left out"
            more = f"A sequence of {length:,} requests makes a new process fail, and {needed}."
            yield replace(finding, note=f"{note}\n{more}")
        elif note is not _ONLY_FIRST:
            yield replace(finding, note=f"{note}\nThis related problem does fail in a new process.")

    def _of_smaller_problems(
        self, failure: Outcome, sequence: list[Problem], effort: Effort
    ) -> Iterator[tuple[list[Problem], Outcome]]:
        task = self._subject.task
        for i in reversed(range(len(sequence))):
            attempt = partial(self._between, sequence[:i], sequence[i + 1 :])
            for smaller, last in shrinks(sequence[i], failure, attempt, self._shape, task, effort):
                yield (sequence := [*sequence[:i], smaller, *sequence[i + 1 :]]), last

    def _between(self, before: list[Problem], after: list[Problem], problem: Problem) -> Outcome:
        return self._afresh([*before, problem, *after])

    def _shortened(
        self, failure: Outcome, sequence: list[Problem], effort: Effort
    ) -> Iterator[tuple[list[Problem], Outcome]]:
        """Delta debugging: leaves out runs of requests, down to single ones, but never the last."""
        width = len(sequence) // 2
        while width:
            start, length = 0, len(sequence)
            while start < len(sequence) - 1 and not effort.is_spent:
                shorter = sequence[:start] + sequence[min(start + width, len(sequence) - 1) :]
                if (outcome := effort.spend(self._afresh(shorter))).is_like(failure):
                    yield (sequence := shorter), outcome
                else:
                    start += width
            width = width // 2 or int(len(sequence) < length)
