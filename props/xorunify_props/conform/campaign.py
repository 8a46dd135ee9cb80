"""A campaign is one run of a solver, which may be a function or a command, over many problems."""

import time
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import chain, islice
from typing import Literal

from xorunify import Problem
from xorunify_props.conform.capture import Probes
from xorunify_props.conform.isolation import Isolation
from xorunify_props.conform.known import Known, step_of
from xorunify_props.conform.outcome import Finding, Kind, Outcome, Role
from xorunify_props.conform.subject import Subject
from xorunify_props.conform.tasks import UNIFIERS
from xorunify_props.conform.variety import different_findings
from xorunify_props.generation import Shape

_PATIENCE = 5  # The run gives up on a solver that gives no proper reply to so many first requests.
_BATCH = 200
_BATCH_SECONDS = 0.5
# Before judging, these kinds show that the solver does reply.
_REPLIES = (Kind.UNSUPPORTED, Kind.MALFORMED, Kind.UNDECIDED)


class _GivenUp(Exception):
    pass


class Campaign:
    """Its attributes are valid at any moment, so an interrupted run can still be reported."""

    def __init__(
        self, subject: Subject, shape: Shape, known: Sequence[Problem] = (), min_judged: float = 0
    ) -> None:
        self._subject, self._shape = subject, shape
        self.task, self.known, self.min_judged = subject.task, Known(known), min_judged
        self._waiting: list[Outcome] = []
        self._responsive = False
        self._silences = 0
        self.outcomes: list[Outcome] = []
        self.counts: Counter[Kind] = Counter()  # A known failure is not counted here.
        self.found: dict[Kind, list[Finding]] = {}  # The smallest failure of a kind comes first.
        self.stopped: str | None = None  # Why not all problems were asked.
        self.shrinking: Kind | None = None
        self.is_probing = False  # Whether the run asks problems that expose capture.

    def run(
        self, given: Sequence[Problem], built_in: Iterable[Problem], *, probe: bool = False
    ) -> None:
        """Asks the user's problems first, with no probes between: they may replay a sequence.

        Probes come with the built-in problems, or on request. The known problems that none of
        these has asked come last.
        """
        first = list(islice(rest := iter(built_in), 1))
        self.is_probing = self.task is UNIFIERS and (probe or bool(first))
        try:
            self._ask_all(given, "given", None)
            if probes := Probes(self._shape, self._probe) if self.is_probing else None:
                probes.common_names()
            self._ask_all(chain(first, rest), "built-in", probes)
            self._judge_waiting()
            self._ask_all(self.known.not_among([o.problem for o in self.outcomes]), "known", None)
        except _GivenUp:
            self.stopped = f"the first {_PATIENCE} problems got no proper reply"
        finally:
            self._judge_waiting()
        for kind in list(self.found) if self._responsive else ():
            self._shrink(kind)

    def _ask_all(self, problems: Iterable[Problem], role: Role, probes: Probes | None) -> None:
        due = time.monotonic() + _BATCH_SECONDS
        for problem in problems:
            if step_of(problem) == 1:
                self._subject.restart()
            reply = self._ask(problem, role)
            if probes is not None and reply.new_variables:
                probes.own_names(problem, reply.new_variables)
            if len(self._waiting) >= _BATCH or time.monotonic() > due:
                self._judge_waiting()
                due = time.monotonic() + _BATCH_SECONDS

    def _ask(self, problem: Problem, role: Role) -> Outcome:
        self._waiting.append(reply := replace(self._subject.ask(problem), role=role))
        self._responsive |= reply.kind in _REPLIES
        self._silences += not self._responsive and problem not in self.known
        if self._silences == _PATIENCE:
            raise _GivenUp
        return reply

    def _probe(self, problem: Problem) -> Outcome:
        self._ask(problem, "probe")
        self._judge_waiting()
        return self.outcomes[-1]

    def _judge_waiting(self) -> None:
        waiting, self._waiting = self._waiting, []
        for outcome in self._subject.judge(waiting):
            if outcome.kind.is_failure and outcome.problem in self.known:
                self.outcomes.append(replace(outcome, is_known=True))
                continue
            if outcome.kind.is_failure:
                earlier = self.found.get(outcome.kind)
                if earlier is None or outcome.size < earlier[0].outcome.size:
                    self.found[outcome.kind] = [Finding(outcome, outcome.problem.name)]
            self.outcomes.append(outcome)
            self.counts[outcome.kind] += 1

    def _shrink(self, kind: Kind) -> None:
        if kind is Kind.UNDECIDED:
            return  # The limit was the judge's, so there is no fault of the solver's to isolate.
        self.shrinking = kind
        failures = (o for o in self.outcomes if o.kind is kind and not o.is_known)
        first, *others = sorted(failures, key=lambda outcome: outcome.size)
        isolation = Isolation(self._subject, self._shape, self.known)
        for finding in isolation.findings(first, self._asked_before(first)):
            self.found[kind] = [finding]
        for findings in different_findings(isolation, self.found[kind][0], others):
            self.found[kind] = findings

    def _asked_before(self, failure: Outcome) -> list[Problem]:
        """The problems that the failing process had been asked before this one."""
        position = next(i for i, outcome in enumerate(self.outcomes) if outcome is failure)
        asked = [outcome.problem for outcome in self.outcomes[:position] if outcome.turn]
        return asked[len(asked) - max(0, failure.turn - 1) :]

    def findings(self) -> list[Finding]:
        """The smallest failure of each kind, the gravest first."""
        return [self.found[kind][0] for kind in Kind if kind in self.found]

    def in_role(self, *roles: Role) -> list[Outcome]:
        return [outcome for outcome in self.outcomes if outcome.role in roles]

    @property
    def judged(self) -> int:
        return sum(outcome.kind.is_judged for outcome in self.outcomes)

    @property
    def known_failures(self) -> int:
        return sum(outcome.is_known for outcome in self.outcomes)

    @property
    def now_passing(self) -> list[str]:
        passed = [o.problem for o in self.outcomes if o.kind is Kind.PASS]
        others = [o.problem for o in self.outcomes if o.kind is not Kind.PASS]
        return self.known.passing(passed, others)

    @property
    def redundant_passes(self) -> int:
        verdicts = (outcome.verdict for outcome in self.outcomes if outcome.kind is Kind.PASS)
        return sum(verdict is not None and verdict.minimal is False for verdict in verdicts)

    @property
    def reason(self) -> str | None:
        """What keeps the run from passing, apart from the outcomes of its problems."""
        judged, asked = self.judged, len(self.outcomes)
        if self.stopped or not judged:
            return self.stopped or "nothing was judged"
        if 100 * judged < self.min_judged * asked:
            return f"{judged:,} of {asked:,} were judged, which is less than {self.min_judged:g}%"
        return None

    @property
    def status(self) -> Literal["pass", "fail", "undecided"]:
        if any(kind.is_fault for kind in self.counts):
            return "fail"
        return "undecided" if self.reason or any(kind.is_open for kind in self.counts) else "pass"
