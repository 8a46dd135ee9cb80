"""Writes problems of a campaign as files, which `--problems` and `--known` read."""

from collections.abc import Iterable

from xorunify import Problem
from xorunify_props.conform.campaign import Campaign
from xorunify_props.conform.known import step_name
from xorunify_props.conform.report import distinct, untitled
from xorunify_props.conform.selection import HEAD
from xorunify_props.conform.tasks import UNIFIERS, Task


def problem_file(campaign: Campaign) -> str:
    """The shrunk failures, then every problem that did not pass. Empty if there is none."""
    entries: list[tuple[str, str, Problem]] = []
    for finding in (f for first in campaign.findings() for f in campaign.found[first.outcome.kind]):
        kind, steps = finding.outcome.kind, finding.sequence
        for number, problem in enumerate(steps, start=1):
            remarks = ["in a new process"] * (number == 1) + [kind] * (number == len(steps))
            entries.append((step_name(kind, number), ": ".join(remarks), problem))
        if not steps and finding.outcome.problem.name is None:
            entries.append((f"smallest-{kind}", kind, finding.outcome.problem))
    leading: list[tuple[str, str, Problem]] = []  # A known sequence is kept while it still fails.
    for outcome in campaign.outcomes:
        problem, name = outcome.problem, outcome.problem.name or ""
        if outcome.kind.is_failure:
            entries += [*leading, (name, outcome.kind, problem)]
        is_leading = problem in campaign.known.leading and not outcome.kind.is_failure
        leading = [*leading, (name, "", problem)] if is_leading else []
    return _text(entries, campaign.task)


def dump(problems: Iterable[Problem], task: Task) -> str:
    return _text([(problem.name or "", "", problem) for problem in problems], task)


def _text(entries: list[tuple[str, str, Problem]], task: Task) -> str:
    names = distinct(name for name, _, _ in entries)
    head = f"{HEAD}{f' --ask {task.name}' * (task is not UNIFIERS)}.\n"
    problems = [
        f"problem {name}{remark and '  # '}{remark}\n{untitled(problem)}\n"
        for name, (_, remark, problem) in zip(names, entries, strict=True)
    ]
    return "\n".join([head, *problems]) if problems else ""
