"""Reports a campaign as text, and as JSON."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from textwrap import indent

from xorunify import LimitError, Problem, VariantVerdict, Verdict
from xorunify.model import variant
from xorunify.model.output import Notation, legible, plural
from xorunify.model.problem import nodes, sides
from xorunify.model.verdict import verdict_fields, verdict_lines
from xorunify.text.source import printable
from xorunify_normalize.limits import Budget
from xorunify_normalize.terms.names import INV, XOR
from xorunify_normalize.terms.term import is_sum
from xorunify_props.conform.campaign import Campaign
from xorunify_props.conform.outcome import Finding, Kind, Member, Outcome
from xorunify_props.conform.tasks import UNIFIERS, Task
from xorunify_props.generation.editing import holds

_MOST_LINES, _MOST_COLUMNS = 40, 400
_WHOLE = 25  # An answer may have this many times as many lines, and as many columns.
_MOST_REQUESTS = 4
_OUR_SECONDS = 10
_SUMS = "sums"
# How the command, and how `assert_conforms`, is told to leave symbols out.
OPTIONS = {XOR: "--no-xor", INV: "--no-inv", _SUMS: "--only-sums"}
KEYWORDS = {XOR: "xor=False", INV: "inv=False", _SUMS: "only_sums=True"}


def harmless(text: str, scale: int = 1) -> str:
    """Text from a solver, cut to a readable size and with control characters spelled out."""
    lines, most, width = text.split("\n"), _MOST_LINES * scale, _MOST_COLUMNS * scale
    shown = [printable(line[:width]) + "..." * (len(line) > width) for line in lines[:most]]
    return "\n".join(shown + ["..."] * (len(lines) > most))


def untitled(problem: Problem) -> str:
    return str(problem) if problem.name is None else str(problem).partition("\n")[2]


def as_asked(problem: Problem, task: Task) -> str:
    """The text of the problem, or that of its term."""
    text = untitled(problem)
    return text.rpartition(" =? ")[0] if task.is_about_terms else text


def _lines(problem: Problem, answer: Sequence[Member], task: Task) -> list[str]:
    notation = Notation(problem, *(member.terms for member in answer))
    lines = notation.preamble()
    for bindings, term in answer:
        parts = [] if task.name == "normal-forms" else [notation.substitution(bindings)]
        lines.append(" gives ".join(parts if term is None else [*parts, notation.text(term)]))
    return legible(problem, lines) or [f"no {task.noun}"]


def _answers(outcome: Outcome, task: Task) -> tuple[list[str] | None, list[str] | None]:
    """The lines of the solver's answer, and those of ours. Either may be lacking."""
    problem = outcome.problem
    theirs = None if outcome.answer is None else _lines(problem, outcome.answer, task)
    if outcome.kind is Kind.UNDECIDED:
        return theirs, None
    try:
        return theirs, _lines(problem, task.ours(problem, Budget(_OUR_SECONDS)), task)
    except LimitError:
        return theirs, None


def describe(outcome: Outcome, task: Task = UNIFIERS) -> str:
    parts = [indent(harmless(as_asked(outcome.problem, task)), "    ")]
    theirs, ours = _answers(outcome, task)
    theirs = theirs or ([outcome.reply] if outcome.reply else None)
    for title, lines in ("the solver's reply:", theirs), ("xorunify's answer:", ours):
        parts += [title, indent(harmless("\n".join(lines), _WHOLE), "    ")] if lines else []
    if isinstance(verdict := outcome.verdict, Verdict):
        parts.append(harmless("\n".join(verdict_lines(verdict, noun=task.noun))))
    else:
        parts.append(harmless(outcome.detail if verdict is None else str(verdict)))
    if outcome.stderr:
        parts += ["the end of its stderr:", indent(harmless(outcome.stderr), "  | ")]
    return "\n".join(parts)


def _explain(finding: Finding, task: Task) -> str:
    """The failure, after the requests that lead up to it."""
    lines = [finding.note] if finding.note else []
    if len(finding.sequence) > 1:
        earlier = list(enumerate(finding.sequence[:-1], start=1))
        for number, problem in earlier[-_MOST_REQUESTS:]:
            lines += [f"request {number}:", indent(harmless(as_asked(problem, task)), "    ")]
        lines.append(f"request {len(finding.sequence)}:")
    return "\n".join([*lines, describe(finding.outcome, task)])


def of_kind(campaign: Campaign, kind: Kind) -> list[str]:
    """The shrunk failures of one kind."""
    lines, title = list[str](), f"{plural(campaign.counts[kind], 'problem')}; the smallest"
    for finding in campaign.found[kind]:
        source = finding.origin if finding.outcome.problem.name else f"shrunk from {finding.origin}"
        lines += [f"{kind}: {title} ({source}):", _explain(finding, campaign.task), ""]
        title = "a different one"
    return lines


def on_known(campaign: Campaign) -> list[str]:
    names = campaign.now_passing
    return [f"known to fail, but now passing: {printable(', '.join(names))}"] * bool(names)


def why_skipped(outcomes: Sequence[Outcome]) -> str | None:
    """Why these outcomes, of which none is an unexpected failure, do not count as a pass."""
    if known := next((outcome for outcome in outcomes if outcome.is_known), None):
        return f"known failure: {known.kind}"
    if any(outcome.kind is Kind.PASS for outcome in outcomes):
        return None
    return Kind.UNSUPPORTED if outcomes else "not asked, since the run stopped"


def summary(campaign: Campaign, spelling: Mapping[str, str] = OPTIONS) -> str:
    lines = [line for kind in Kind if kind in campaign.found for line in of_kind(campaign, kind)]
    counts = [f"{campaign.counts[kind]:,} {kind}" for kind in Kind if campaign.counts[kind]]
    counts += [f"{campaign.known_failures:,} known to fail"] * bool(campaign.known_failures)
    lines.append(
        f"{plural(len(campaign.outcomes), 'problem')}: {', '.join(counts) or 'none asked'}"
    )
    lines += on_known(campaign)
    if campaign.redundant_passes:
        lines.append(f"not minimal, which was not required: {campaign.redundant_passes:,}")
    if count := sum(verdict.proved for verdict in _verdicts(campaign)):
        lines.append(
            f"a proof of the solver's own answer was checked for {plural(count, 'problem')}"
        )
    if count := sum(verdict.verified_checker for verdict in _verdicts(campaign)):
        lines.append(f"the verified checker accepted a proof for {plural(count, 'problem')}")
    if text := warning(campaign, spelling):
        lines.append(f"warning: {text}")
    lines.append(f"result: {campaign.status}" + (f" ({why})" if (why := campaign.reason) else ""))
    return "\n".join(lines)


def warning(campaign: Campaign, spelling: Mapping[str, str] = OPTIONS) -> str | None:
    """Warns of a solver that declines most problems: it is hardly tested, though it may pass."""
    declined, asked = campaign.counts[Kind.UNSUPPORTED], len(campaign.outcomes)
    if 2 * declined <= asked:
        return None
    text = f"most problems were declined ({declined:,} of {asked:,}), so little was tested"
    # No option changes the user's own problems.
    options = [spelling[each] for each in _to_leave_out(campaign.in_role("probe", "built-in"))]
    return f"{text}; try {' and '.join(options)}" if options else text


def _to_leave_out(outcomes: Sequence[Outcome]) -> Sequence[str]:
    """What to leave out so that the smallest share of problems would be declined.

    It suggests nothing if most problems would be declined even then.
    """

    def remains(problem: Problem, choice: Sequence[str]) -> bool:
        if _SUMS in choice:
            return all(is_sum(term) or not term.args for term in nodes(problem))
        return not any(holds(sides(problem), symbol) for symbol in choice)

    def share(choice: Sequence[str]) -> float:
        left = [outcome for outcome in outcomes if remains(outcome.problem, choice)]
        return sum(o.kind is Kind.UNSUPPORTED for o in left) / len(left) if left else 1

    best = min([(), (XOR,), (INV,), (XOR, INV), (_SUMS,)], key=share)
    return best if share(best) <= 0.5 else ()


def _verdicts(campaign: Campaign) -> list[Verdict]:
    return [o.verdict for o in campaign.outcomes if isinstance(o.verdict, Verdict)]


def _failure(finding: Finding, task: Task) -> dict[str, object]:
    outcome, verdict = finding.outcome, finding.outcome.verdict
    theirs, ours = _answers(outcome, task)
    return {
        "kind": outcome.kind,
        "origin": finding.origin,
        "problem": untitled(outcome.problem),
        "verdict": None if verdict is None else _verdict_fields(verdict),
        "detail": outcome.detail,
        "stderr": outcome.stderr,
        "note": finding.note,
        "sequence": list(map(untitled, finding.sequence)),
        "reply": outcome.reply,
        "answer": theirs,
        "reference": ours,
    }


def _verdict_fields(verdict: Verdict | VariantVerdict) -> dict[str, object]:
    return (
        verdict_fields(verdict) if isinstance(verdict, Verdict) else variant.verdict_fields(verdict)
    )


def fields(campaign: Campaign) -> dict[str, object]:
    found = (campaign.found[kind] for kind in Kind if kind in campaign.found)
    failures = [[_failure(finding, campaign.task) for finding in findings] for findings in found]
    return {
        "status": campaign.status,
        "ok": campaign.status == "pass",
        "problems": len(campaign.outcomes),
        "judged": campaign.judged,
        "counts": {kind: campaign.counts[kind] for kind in Kind},
        "known": campaign.known_failures,
        "now_passing": campaign.now_passing,
        "passed_not_minimal": campaign.redundant_passes,
        "proved": sum(verdict.proved for verdict in _verdicts(campaign)),
        "verified_checker": sum(verdict.verified_checker for verdict in _verdicts(campaign)),
        "reason": campaign.reason,
        "warning": warning(campaign),
        "failures": [{**first, "others": others} for first, *others in failures],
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
