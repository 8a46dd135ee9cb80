"""The problems that are expected to fail, and the names under which failures are saved."""

import re
from collections.abc import Sequence
from itertools import pairwise

from xorunify import Problem
from xorunify.model.problem import nodes, renamed, within_class
from xorunify_normalize.theory.theory import cause_beyond
from xorunify_props.conform.outcome import Kind

# A suffix such as -2 keeps apart two sequences of one kind.
_STEP = re.compile(rf"smallest-(?:{'|'.join(Kind)})-step-([0-9]{{1,9}})(?:-[0-9]+)*")


def step_name(kind: Kind, number: int) -> str:
    """How a saved sequence names its requests."""
    return f"smallest-{kind}-step-{number}"


def step_of(problem: Problem) -> int:
    """Which request of a saved sequence the problem is, from 1, or else 0."""
    return int(found[1]) if (found := _STEP.fullmatch(problem.name or "")) else 0


def _key(problem: Problem) -> Problem:
    """A problem is known by what it asks: not by its name, nor by laws that it cannot reach."""
    is_beyond = cause_beyond(nodes(problem), problem.theory)
    return renamed(problem if is_beyond else within_class(problem, "a key"), None)


class Known:
    """The problems of a saved file. Of a sequence, only the last request is expected to fail."""

    def __init__(self, problems: Sequence[Problem] = ()) -> None:
        self.problems = problems
        pairs = pairwise(problems)
        self.leading = {one for one, other in pairs if 0 < step_of(one) == step_of(other) - 1}
        self._failing = {_key(problem) for problem in problems if problem not in self.leading}

    def __contains__(self, problem: Problem) -> bool:
        """Whether it may fail. A leading request may, since shrinking never judged it."""
        return problem in self.leading or (bool(self._failing) and _key(problem) in self._failing)

    def not_among(self, asked: Sequence[Problem]) -> list[Problem]:
        """Those that must still be asked. A sequence always needs a process of its own."""
        met = set(map(_key, asked)) if self.problems else set()
        return [p for p in self.problems if step_of(p) or _key(p) not in met]

    def passing(self, passed: Sequence[Problem], others: Sequence[Problem]) -> list[str]:
        """The names of those that passed each time that they were asked."""
        if not self.problems:
            return []
        mended = set(map(_key, passed)).difference(map(_key, others))
        return [p.name or "" for p in self.problems if p not in self.leading and _key(p) in mended]
