"""A campaign as JUnit XML: one test case a problem."""

from xml.etree import ElementTree

from xorunify_props.conform import report
from xorunify_props.conform.campaign import Campaign
from xorunify_props.conform.outcome import Kind, Outcome

_SUITE = "xorunify-conform"


def xml(campaign: Campaign) -> str:
    root = ElementTree.Element("testsuites")
    suite = ElementTree.SubElement(root, "testsuite", name=_SUITE)
    for outcome in campaign.outcomes:
        case = _case(suite, outcome.problem.name or "")
        if outcome.kind is Kind.UNSUPPORTED:
            ElementTree.SubElement(case, "skipped", message=outcome.kind)
        elif outcome.kind is not Kind.PASS:
            tag = "failure" if outcome.kind.is_judged else "error"
            element = ElementTree.SubElement(case, tag, type=outcome.kind, message=outcome.kind)
            element.text = _text(outcome, campaign)
    # Readers of this file must not see success where the exit status says otherwise.
    if reason := report.reason(campaign):
        ElementTree.SubElement(_case(suite, "the run"), "error", message=reason)
    suite.set("tests", str(len(suite)))
    for attribute, tag in ("failures", "failure"), ("errors", "error"), ("skipped", "skipped"):
        suite.set(attribute, str(len(suite.findall(f"testcase/{tag}"))))
    ElementTree.indent(root)
    return f'<?xml version="1.0" encoding="utf-8"?>\n{ElementTree.tostring(root, "unicode")}\n'


def _case(suite: ElementTree.Element, name: str) -> ElementTree.Element:
    return ElementTree.SubElement(suite, "testcase", classname=_SUITE, name=name)


def _text(outcome: Outcome, campaign: Campaign) -> str:
    smallest, _ = campaign.smallest.get(outcome.kind, (outcome, None))
    if smallest is outcome:
        return report.describe(outcome)
    return f"{report.describe(outcome)}\n\nthe smallest of this kind:\n{report.describe(smallest)}"
