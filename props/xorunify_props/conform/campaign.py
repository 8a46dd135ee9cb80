"""A campaign is one run of a solver, which may be a function or a command, over many problems."""

import time
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import chain
from typing import Literal

from xorunify import Problem
from xorunify_props.conform.capture import Probes
from xorunify_props.conform.isolation import Isolation, starts_a_process
from xorunify_props.conform.outcome import Finding, Kind, Outcome
from xorunify_props.conform.subject import Subject
from xorunify_props.generation import Shape

_PATIENCE = 5  # The run gives up on a solver that gives no proper reply to so many first requests.
_STARTS = 3  # Shrinking is greedy, so it starts from several failures of a kind.
_BATCH = 200
_BATCH_SECONDS = 0.5
# Before judging, these kinds show that the solver does reply.
_REPLIES = (Kind.UNSUPPORTED, Kind.MALFORMED, Kind.UNDECIDED)


class _GivenUp(Exception):
    pass


class Campaign:
    """Its attributes are valid at any moment, so an interrupted run can still be reported."""

    def __init__(self, subject: Subject, shape: Shape) -> None:
        self._subject = subject
        self._shape = shape
        self._waiting: list[Outcome] = []
        self._responsive = False
        self._given = 0
        self.outcomes: list[Outcome] = []
        self.counts: Counter[Kind] = Counter()
        self.smallest: dict[Kind, Finding] = {}
        self.stopped: str | None = None  # Why not all problems were asked.
        self.shrinking: Kind | None = None
        self.probes = 0  # How many of the problems were made to expose capture.

    def run(self, given: Sequence[Problem], built_in: Iterable[Problem]) -> None:
        """Asks the user's problems first, with no probes between: they may replay a sequence."""
        self._given = len(given)
        try:
            self._ask_all(given, None)
            rest = iter(built_in)
            if (first := next(rest, None)) is not None:
                probes = Probes(self._shape, self._probe)
                probes.common_names()
                self._ask_all(chain([first], rest), probes)
        except _GivenUp:
            self.stopped = f"the first {_PATIENCE} problems got no proper reply"
        finally:
            self._judge_waiting()
        if self._responsive:
            for kind in list(self.smallest):
                self._shrink(kind)

    def _ask_all(self, problems: Iterable[Problem], probes: Probes | None) -> None:
        due = time.monotonic() + _BATCH_SECONDS
        for problem in problems:
            if starts_a_process(problem):
                self._subject.restart()
            reply = self._ask(problem)
            if probes is not None and reply.new_variables:
                probes.own_names(problem, reply.new_variables)
            if len(self._waiting) >= _BATCH or time.monotonic() > due:
                self._judge_waiting()
                due = time.monotonic() + _BATCH_SECONDS

    def _ask(self, problem: Problem) -> Outcome:
        self._waiting.append(reply := self._subject.ask(problem))
        self._responsive |= reply.kind in _REPLIES
        if not self._responsive and len(self.outcomes) + len(self._waiting) == _PATIENCE:
            raise _GivenUp
        return reply

    def _probe(self, problem: Problem) -> Outcome:
        self.probes += 1
        self._ask(problem)
        self._judge_waiting()
        return self.outcomes[-1]

    def _judge_waiting(self) -> None:
        waiting, self._waiting = self._waiting, []
        for outcome in self._subject.judge(waiting):
            if outcome.kind.is_fault or outcome.kind.is_open:
                known = self.smallest.get(outcome.kind)
                if known is None or outcome.size < known.outcome.size:
                    self.smallest[outcome.kind] = Finding(outcome, outcome.problem.name)
            self.outcomes.append(outcome)
            self.counts[outcome.kind] += 1

    def _shrink(self, kind: Kind) -> None:
        if kind is Kind.UNDECIDED:
            return  # The limit was the judge's, so there is no fault of the solver's to isolate.
        self.shrinking = kind
        first, *others = sorted((o for o in self.outcomes if o.kind is kind), key=lambda o: o.size)
        isolation = Isolation(self._subject, self._shape, kind)
        for finding in isolation.findings(first, self._asked_before(first)):
            self.smallest[kind] = finding
        if kind.is_judged and not self.smallest[kind].note:
            for failure in others[: _STARTS - 1]:
                if smaller := isolation.below(failure, self.smallest[kind].outcome.size):
                    self.smallest[kind] = smaller

    def _asked_before(self, failure: Outcome) -> list[Problem]:
        """The problems that the failing process had been asked before this one."""
        position = next(i for i, outcome in enumerate(self.outcomes) if outcome is failure)
        asked = [outcome.problem for outcome in self.outcomes[:position] if outcome.turn]
        return asked[len(asked) - max(0, failure.turn - 1) :]

    def findings(self) -> list[Finding]:
        """The smallest failure of each kind, the gravest first."""
        return [self.smallest[kind] for kind in Kind if kind in self.smallest]

    @property
    def built_in(self) -> list[Outcome]:
        """The outcomes without those of the user's own problems, which no option changes."""
        return self.outcomes[self._given :]

    @property
    def judged(self) -> int:
        return sum(count for kind, count in self.counts.items() if kind.is_judged)

    @property
    def redundant_passes(self) -> int:
        verdicts = (outcome.verdict for outcome in self.outcomes if outcome.kind is Kind.PASS)
        return sum(verdict is not None and verdict.minimal is False for verdict in verdicts)

    @property
    def status(self) -> Literal["pass", "fail", "undecided"]:
        if any(kind.is_fault for kind in self.counts):
            return "fail"
        is_open = self.stopped or not self.judged or any(kind.is_open for kind in self.counts)
        return "undecided" if is_open else "pass"
