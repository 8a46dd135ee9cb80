"""Writes the failures of a campaign as a problem file, which `--problems` replays."""

from xorunify import Problem
from xorunify_props.conform.campaign import Campaign
from xorunify_props.conform.isolation import step_name
from xorunify_props.conform.report import distinct, untitled


def problem_file(campaign: Campaign) -> str:
    """The shrunk failures, then every problem that did not pass. Empty if there is none."""
    entries: list[tuple[str, str, Problem]] = []
    for finding in campaign.findings():
        kind, steps = finding.outcome.kind, finding.sequence
        for number, problem in enumerate(steps, start=1):
            remarks = ["in a new process"] * (number == 1) + [kind] * (number == len(steps))
            entries.append((step_name(kind, number), ": ".join(remarks), problem))
        if not steps and finding.outcome.problem.name is None:
            entries.append((f"smallest-{kind}", kind, finding.outcome.problem))
    failed = (o for o in campaign.outcomes if o.kind.is_fault or o.kind.is_open)
    entries += [(o.problem.name or "", o.kind, o.problem) for o in failed]
    names = distinct(name for name, _, _ in entries)
    return "\n".join(
        f"problem {name}{remark and '  # '}{remark}\n{untitled(problem)}\n"
        for name, (_, remark, problem) in zip(names, entries, strict=True)
    )
