"""Writes a campaign as JUnit XML. The names of its test cases do not depend on the solver.

Each problem of the plan has a test case, even if the run stopped before it. Which probes and which
known problems are asked does depend on the solver, so each of those two groups is one test case.
"""

from collections.abc import Sequence
from itertools import zip_longest
from xml.etree import ElementTree

from xorunify_props.conform import report
from xorunify_props.conform.campaign import Campaign
from xorunify_props.conform.outcome import Kind, Outcome

_SUITE = "xorunify-conform"
PROBES = "captured variables"  # No problem has a name with a blank.


def xml(campaign: Campaign, planned: Sequence[str]) -> str:
    root = ElementTree.Element("testsuites")
    suite = ElementTree.SubElement(root, "testsuite", name=_SUITE)
    shrunk = {kind: report.of_kind(campaign, kind) for kind in campaign.found}
    # Of test cases with one name, some readers show only the first.
    pairs = zip_longest(report.distinct(planned), campaign.in_role("given", "built-in"))
    groups = [(name, [outcome] if outcome else []) for name, outcome in pairs]
    groups += [(PROBES, campaign.in_role("probe"))] * campaign.is_probing
    for name, outcomes in groups:
        _add_result(_case(suite, name, outcomes), outcomes, campaign, shrunk)
    if campaign.known.problems:
        case = _case(suite, "known failures", known := campaign.in_role("known"))
        if failures := [o for o in known if o.kind.is_failure and not o.is_known]:
            _add_result(case, failures, campaign, shrunk)
        ElementTree.SubElement(case, "system-out").text = "\n".join(report.on_known(campaign))
    # Readers of this file must not see success where the exit status says otherwise.
    run = _case(suite, "the run", [])
    if campaign.reason:
        ElementTree.SubElement(run, "error", message=campaign.reason)
    suite.set("tests", str(len(suite)))
    suite.set("time", f"{sum(outcome.seconds for outcome in campaign.outcomes):.6f}")
    for attribute, tag in ("failures", "failure"), ("errors", "error"), ("skipped", "skipped"):
        suite.set(attribute, str(len(suite.findall(f"testcase/{tag}"))))
    ElementTree.indent(root)
    return f'<?xml version="1.0" encoding="utf-8"?>\n{ElementTree.tostring(root, "unicode")}\n'


def _case(suite: ElementTree.Element, name: str, asked: Sequence[Outcome]) -> ElementTree.Element:
    seconds = f"{sum(outcome.seconds for outcome in asked):.6f}"
    return ElementTree.SubElement(suite, "testcase", classname=_SUITE, name=name, time=seconds)


def _add_result(
    case: ElementTree.Element,
    outcomes: Sequence[Outcome],
    campaign: Campaign,
    shrunk: dict[Kind, list[str]],
) -> None:
    if failure := next((o for o in outcomes if o.kind.is_failure and not o.is_known), None):
        tag = "failure" if failure.kind.is_judged else "error"
        element = ElementTree.SubElement(case, tag, type=failure.kind, message=failure.kind)
        is_smallest = campaign.found[failure.kind][0].outcome is failure
        own = [] if is_smallest else [report.describe(failure, campaign.task), ""]
        element.text = "\n".join([*own, *shrunk[failure.kind]])
    elif skipped := report.why_skipped(outcomes):
        ElementTree.SubElement(case, "skipped", message=skipped)
