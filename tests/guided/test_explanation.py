import re
import shutil
from xml.etree import ElementTree

import pytest

from tests.benchmarks import families
from tests.guided.tracing import searched
from tests.support import run
from tests.theories import THEORIES, distinct_problems, rule_set
from xorunify.guided.graph import MOST_NODES

EXPLANATIONS = {
    "f(X) + f(Y) =? f(a) + f(b)": """
f(X) + f(Y) + f(a) + f(b) must be 0, so f(a) = f(X) or f(a) = f(Y) or f(a) = f(b)
case f(a) = f(X):
  f(Y) = f(b), argument by argument
  unifier {X -> a, Y -> b}
case f(a) = f(Y):
  f(X) = f(b), argument by argument
  unifier {X -> b, Y -> a}
case f(a) = f(b):
  fails: a + b must be 0, but nothing cancels a""",
    "use projections; fst(X) =? a": """
either fst(X) is irreducible, or a rule applies to it
case fst(X) is irreducible:
  fails: fst(X) + a must be 0, but an odd number of its summands have fst on top
case fst(X) is fst(<W1, W2>), and so W1:
  unifier {X -> <a, V1>}""",
    "use exponentiation; X^h(X) =? g^Y": """
Y = h(X) or not: as exponents, they might cancel
case Y != h(X):
  fails: one of h(X), X would occur inside itself, and nothing can cancel it
case Y = h(X):
  g = X, since the exponents between them cancel
  unifier {X -> g, Y -> h(g)}""",
    "use exponentiation; g^(X * Y) =? g^a": """
fails: to lead from g back to itself, a / X / Y must be 1, but it has more factors on one side \
than on the other""",
    "vars N M P : fresh; N + M =? P": """
fails: N + M + P must be 0, but its names of the sort fresh cannot be paired off""",
}


@pytest.mark.parametrize(("text", "expected"), EXPLANATIONS.items())
def test_the_explanation_speaks_in_the_problems_terms(text, expected):
    assert "\n".join(searched(text).explanation()) == expected.strip()


def test_skipped_cases_are_mentioned():
    lines = list(searched("f(X) + f(Y) =? f(a) + f(b); Z =? h(Z)").explanation())
    assert sum(line.startswith("case ") for line in lines) == 1
    assert "the other cases are not needed" in lines[1]


@pytest.mark.parametrize("theory", [THEORIES["everything"], THEORIES["exponentiation"], rule_set])
def test_every_visit_is_a_line_and_a_node(theory):
    for problem in distinct_problems(theory, 25, seed=3):
        search = searched(str(problem))
        lines = [line for line in search.explanation() if not line.lstrip().startswith("case ")]
        assert len(lines) == len(search.trace)
        assert not any(re.search(r"\b(exp|root)\(", line) for line in lines)
        nodes = re.findall(r"^  n\d+ \[", search.graph(), re.MULTILINE)
        assert len(nodes) == min(MOST_NODES, len(search.trace))


def test_a_large_tree_is_cut_with_a_note():
    text = searched(families.pairs(10)).graph()
    assert text.count(" -> n") == MOST_NODES - 1
    assert f"the first {MOST_NODES} of its" in text


@pytest.mark.skipif(not shutil.which("dot"), reason="needs Graphviz")
def test_graphviz_shows_names_as_text():
    text = searched("<node, X'> + <Ω, {Y}b> =? <node, edge> + <é, Z>").graph()
    picture = ElementTree.fromstring(run("dot", "-Tsvg", stdin=text).stdout)
    shown = " ".join(" ".join(picture.itertext()).split())
    assert "<node, edge> = <node, X'>" in shown
    assert "unifier {X' -> edge" in shown
