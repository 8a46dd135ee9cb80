"""Reports a campaign as text, and as JSON."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from textwrap import indent

from xorunify import Problem
from xorunify.model.output import plural
from xorunify.model.problem import sides
from xorunify.model.verdict import verdict_fields
from xorunify.text.source import printable
from xorunify_normalize.terms.names import INV, XOR
from xorunify_props.conform.campaign import Campaign
from xorunify_props.conform.outcome import Finding, Kind, Outcome
from xorunify_props.generation.editing import holds

_MOST_LINES = 40
_MOST_COLUMNS = 400
_MOST_REQUESTS = 4
# How the command, and how `assert_conforms`, is told to leave a symbol out.
OPTION = "--no-{}"
KEYWORD = "{}=False"


def harmless(text: str) -> str:
    """Text from a solver, cut to a readable size and with control characters spelled out."""
    lines = text.split("\n")
    shown = [
        printable(line[:_MOST_COLUMNS]) + "..." * (len(line) > _MOST_COLUMNS) for line in lines
    ]
    return "\n".join(shown[:_MOST_LINES] + ["..."] * (len(lines) > _MOST_LINES))


def untitled(problem: Problem) -> str:
    return str(problem) if problem.name is None else str(problem).partition("\n")[2]


def describe(outcome: Outcome) -> str:
    parts = [indent(harmless(untitled(outcome.problem)), "    ")]
    parts.append(harmless(outcome.detail if outcome.verdict is None else str(outcome.verdict)))
    if outcome.stderr:
        parts += ["the end of its stderr:", indent(harmless(outcome.stderr), "  | ")]
    return "\n".join(parts)


def explain(finding: Finding) -> str:
    """The failure, after the requests that lead up to it."""
    lines = [finding.note] if finding.note else []
    if len(finding.sequence) > 1:
        earlier = list(enumerate(finding.sequence[:-1], start=1))
        for number, problem in earlier[-_MOST_REQUESTS:]:
            lines += [f"request {number}:", indent(harmless(untitled(problem)), "    ")]
        lines.append(f"request {len(finding.sequence)}:")
    return "\n".join([*lines, describe(finding.outcome)])


def summary(campaign: Campaign, spelling: str = OPTION) -> str:
    lines: list[str] = []
    for finding in campaign.findings():
        kind, origin = finding.outcome.kind, finding.origin
        source = origin if finding.outcome.problem.name else f"shrunk from {origin}"
        lines += [f"{kind}: {plural(campaign.counts[kind], 'problem')}; the smallest ({source}):"]
        lines += [explain(finding), ""]
    counts = [f"{campaign.counts[kind]:,} {kind}" for kind in Kind if campaign.counts[kind]]
    lines.append(
        f"{plural(len(campaign.outcomes), 'problem')}: {', '.join(counts) or 'none asked'}"
    )
    if campaign.redundant_passes:
        lines.append(f"not minimal, which was not required: {campaign.redundant_passes:,}")
    if count := _verified(campaign):
        lines.append(f"the verified checker accepted a proof for {plural(count, 'problem')}")
    if text := warning(campaign, spelling):
        lines.append(f"warning: {text}")
    lines.append(f"result: {campaign.status}" + (f" ({why})" if (why := reason(campaign)) else ""))
    return "\n".join(lines)


def warning(campaign: Campaign, spelling: str = OPTION) -> str | None:
    """Warns of a solver that declines most problems: it is hardly tested, though it may pass."""
    declined, asked = campaign.counts[Kind.UNSUPPORTED], len(campaign.outcomes)
    if 2 * declined <= asked:
        return None
    text = f"most problems were declined ({declined:,} of {asked:,}), so little was tested"
    options = " and ".join(map(spelling.format, _to_leave_out(campaign.built_in)))
    return f"{text}; try {options}" if options else text


def _to_leave_out(outcomes: Sequence[Outcome]) -> Sequence[str]:
    """The symbols to leave out so that the smallest share of problems would be declined.

    It suggests none if most problems would be declined even then.
    """

    def share_without(symbols: Sequence[str]) -> float:
        left = [o for o in outcomes if not any(holds(sides(o.problem), s) for s in symbols)]
        return sum(o.kind is Kind.UNSUPPORTED for o in left) / len(left) if left else 1

    best = min([(), (XOR,), (INV,), (XOR, INV)], key=share_without)
    return best if share_without(best) <= 0.5 else ()


def _verified(campaign: Campaign) -> int:
    return sum(o.verdict is not None and o.verdict.verified_checker for o in campaign.outcomes)


def reason(campaign: Campaign) -> str | None:
    """What keeps the run from passing, apart from the outcomes of its problems."""
    return campaign.stopped or (None if campaign.judged else "nothing was judged")


def _failure(finding: Finding) -> dict[str, object]:
    outcome = finding.outcome
    return {
        "kind": outcome.kind,
        "origin": finding.origin,
        "problem": untitled(outcome.problem),
        "verdict": None if outcome.verdict is None else verdict_fields(outcome.verdict),
        "detail": outcome.detail,
        "stderr": outcome.stderr,
        "note": finding.note,
        "sequence": list(map(untitled, finding.sequence)),
    }


def fields(campaign: Campaign) -> dict[str, object]:
    return {
        "status": campaign.status,
        "ok": campaign.status == "pass",
        "problems": len(campaign.outcomes),
        "judged": campaign.judged,
        "counts": {kind: campaign.counts[kind] for kind in Kind},
        "passed_not_minimal": campaign.redundant_passes,
        "verified_checker": _verified(campaign),
        "reason": reason(campaign),
        "warning": warning(campaign),
        "failures": list(map(_failure, campaign.findings())),
    }


def distinct(names: Iterable[str]) -> Iterator[str]:
    """The names, with -2, -3, ... added to one that has occurred before."""
    used: set[str] = set()
    uses: Counter[str] = Counter()
    for name in names:
        chosen = name
        while chosen in used:
            uses[name] += 1
            chosen = f"{name}-{uses[name] + 1}"
        used.add(chosen)
        yield chosen
