"""Writes a campaign as JUnit XML, with one test case for each problem."""

from xml.etree import ElementTree

from xorunify_props.conform import report
from xorunify_props.conform.campaign import Campaign
from xorunify_props.conform.outcome import Kind, Outcome

_SUITE = "xorunify-conform"


def xml(campaign: Campaign) -> str:
    root = ElementTree.Element("testsuites")
    suite = ElementTree.SubElement(root, "testsuite", name=_SUITE)
    # Of test cases with one name, some readers show only the first.
    names = report.distinct(outcome.problem.name or "" for outcome in campaign.outcomes)
    for name, outcome in zip(names, campaign.outcomes, strict=True):
        case = _case(suite, name, outcome.seconds)
        if outcome.kind is Kind.UNSUPPORTED:
            ElementTree.SubElement(case, "skipped", message=outcome.kind)
        elif outcome.kind is not Kind.PASS:
            tag = "failure" if outcome.kind.is_judged else "error"
            element = ElementTree.SubElement(case, tag, type=outcome.kind, message=outcome.kind)
            element.text = _text(outcome, campaign)
    # Readers of this file must not see success where the exit status says otherwise.
    if reason := report.reason(campaign):
        ElementTree.SubElement(_case(suite, "the run", 0), "error", message=reason)
    suite.set("tests", str(len(suite)))
    suite.set("time", f"{sum(outcome.seconds for outcome in campaign.outcomes):.6f}")
    for attribute, tag in ("failures", "failure"), ("errors", "error"), ("skipped", "skipped"):
        suite.set(attribute, str(len(suite.findall(f"testcase/{tag}"))))
    ElementTree.indent(root)
    return f'<?xml version="1.0" encoding="utf-8"?>\n{ElementTree.tostring(root, "unicode")}\n'


def _case(suite: ElementTree.Element, name: str, seconds: float) -> ElementTree.Element:
    return ElementTree.SubElement(
        suite, "testcase", classname=_SUITE, name=name, time=f"{seconds:.6f}"
    )


def _text(outcome: Outcome, campaign: Campaign) -> str:
    smallest = campaign.smallest[outcome.kind]
    if smallest.outcome is outcome:
        return report.explain(smallest)
    return f"{report.describe(outcome)}\n\nthe smallest of this kind:\n{report.explain(smallest)}"
