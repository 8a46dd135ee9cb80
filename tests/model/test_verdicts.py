"""What a verdict prints means what the verdict holds."""

import re

import pytest
from hypothesis.vendor.pretty import pretty

import xorunify
from tests.support import count
from tests.theories import THEORIES, distinct_problems
from xorunify import App, Substitution, Var, check, parse_problem, unify, variables
from xorunify.model.verdict import verdict_fields
from xorunify.text import answers
from xorunify.text.source import Source
from xorunify_normalize.limits import unlimited

# Each is misread unless it is declared, or written with its sort.
AWKWARD = [Var("low"), App("Up"), Var("w", "Key"), App("k", sort="pub"), Var("W9", "fresh")]


def faulty_verdicts():
    for problem in distinct_problems(THEORIES["everything"], count(40, 2000), disequations=True):
        right = unify(problem, verify=False)[:2]
        if problem.equations:
            yield check(problem, unify(problem.equations, theory=problem.theory)[:2])
        for shift in 0, 2:
            odd = Substitution(dict(zip(problem.variables, AWKWARD[shift:], strict=False)))
            yield check(problem, [odd, *right[:1], *(u.compose(odd) for u in right)])


@pytest.fixture(scope="module")
def verdicts():
    found = list(faulty_verdicts())
    assert {v.unsound.kind for v in found if v.unsound} == {"equation", "disequation", "sort"}
    assert any(v.missed for v in found)
    assert any(v.redundant and v.redundant.matcher for v in found)
    return found


def witnesses(verdict):
    """The substitutions in the order in which they are printed."""
    unsound, redundant = verdict.unsound, verdict.redundant
    found = unsound and unsound.answer, verdict.missed, redundant and redundant.matcher
    return [substitution for substitution in found if substitution is not None]


def test_json_reads_back(verdicts):
    holder = Var("Held")
    for verdict in verdicts:
        fields = verdict_fields(verdict)
        unsound, redundant = fields["unsound"], fields["redundant"]
        printed = [
            unsound and unsound["answer"],
            fields["missed"],
            redundant and redundant["matcher"],
        ]
        expected = witnesses(verdict)
        if unsound:
            texts = [*unsound["equation"], unsound["left"], unsound["right"]]
            terms = [*verdict.unsound.equation, verdict.unsound.left, verdict.unsound.right]
            printed += [{holder.name: text} for text in texts]
            expected += [{holder: term} for term in terms]
        answer = {"let": fields.get("let", {}), "unifiers": [p for p in printed if p is not None]}
        assert answers.from_values(answer, verdict.problem, unlimited, "") == expected


def test_text_reads_back(verdicts):
    for verdict in verdicts:
        preamble, report = str(verdict).split("sound: ", 1)
        printed = re.findall(r"(?:\d is|the unifier|, by) (\{.*\})$", report, re.MULTILINE)
        if printed:
            source = Source(preamble + "\n".join(printed), "")
            (read,) = answers.from_source(source, [verdict.problem])
            assert read(verdict.problem, unlimited) == witnesses(verdict)


def test_what_hypothesis_prints_can_be_pasted(verdicts):
    for verdict in verdicts:
        for value in verdict, verdict.unsound, verdict.redundant, *witnesses(verdict):
            assert eval(pretty(value), dict(vars(xorunify))) == value


def test_nothing_is_praised_in_an_unsound_answer():
    verdict = check("X =? a", [{}])
    assert (verdict.sound, verdict.complete, verdict.minimal) == (False, True, True)
    assert "yes" not in str(verdict)


def test_a_witness_is_written_in_the_problems_notation():
    problem = parse_problem("use exponentiation; vars n : fresh; X^a =? g^n")
    assert "{X -> g^(n / a)}" in str(check(problem, []))
    assert variables(check(problem, []).missed.values()) == (Var("n", "fresh"),)
