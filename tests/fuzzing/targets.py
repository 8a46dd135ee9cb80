"""Readers of untrusted input. Whatever they are given, only xorunify's own errors may come out."""

from contextlib import suppress

from xorunify import (
    InputError,
    LimitError,
    ProofError,
    check,
    parse_problem,
    parse_problems,
    unify,
    verify_proof,
)
from xorunify.syntax.source import Source

PROBLEM = parse_problem("problem p\nvars y\nf(X) + f(y) =? f(a) + f(inv(<Z, b>))")
_PROVED = "X + inv(X) =? Y + inv(Y)", "f(X) + f(Y) =? f(Z) + f(a); X =? Z", "X =? f(X + Y)"


def problems(data):
    for problem in parse_problems(data):
        assert parse_problem(str(problem)) == problem


def answer(data):
    str(check(PROBLEM, Source(data, "answer").text, triangular=len(data) % 2, timeout=2))


def proof(data):
    for solution in verify_proof(data, timeout=2):
        assert check(solution.problem, solution, timeout=2).status != "fail"


SAMPLES = {
    problems: [
        "problem p # c\nvars x, y\nconsts A\nlet k = h(<A, x>)\n"
        "{x ⊕ y}_k^-1 =?\n xor(a, 0); ⟨Z, é⟩ = k⁻¹"
    ],
    answer: [
        "problem p\nvars X y\nlet t = <Z, b>\n{X -> a, y -> inv(t)}\n{X := inv(t), y = a}",
        "no unifier",
        '{"name": "p", "let": {"t": "Z"},'
        ' "unifiers": [{"X": ["inv", ["pair", {"var": "#1"}, "t"]]}]}',
        "[" * 1100 + '{"X": ["a"], "y": [1, {}]}' + "]" * 1100,
    ],
    proof: [unify(text, proof=True).proof for text in _PROVED],
}


def feed(target, data):
    with suppress(InputError, LimitError, ProofError):
        target(data)
