"""What is timed. Each function parses and warms up, and returns a call that gives a count."""

import json

from xorunify import check, equal, parse_problem, unify, verify_proof
from xorunify_props.conform.protocol import request_line
from xorunify_props.maude_adapter.problem import MaudeProblem

_WARM_UP = parse_problem("f(X) + f(Y) =? f(a) + inv(inv(f(b)))")


def ours(problem, options):
    unify(_WARM_UP, theory=problem.theory, **options)
    return lambda: len(unify(problem, **options))


def in_turn(problems, repeats):
    """Solves each problem 10 times, and goes on to the next problem after `repeats` of those."""
    order = [p for _ in range(10 // repeats) for p in problems for _ in range(repeats)]
    for problem in problems:
        unify(problem)
    return lambda: sum(len(unify(problem)) for problem in order)


def maude(problem, filtered):
    requests = (json.loads(request_line(1, p)) for p in (_WARM_UP, problem))
    warm_up, parsed = (MaudeProblem(r["equations"], r.get("theory")) for r in requests)
    warm_up.solve(filtered=filtered)
    return lambda: len(parsed.solve(filtered=filtered))


def proving_and_checking(problem):
    """Through the text of the proof file. The checker verifies the unifiers."""

    def call(problem=problem):
        return len(verify_proof(unify(problem, verify=False, proof=True).proof)[0])

    call(_WARM_UP)
    return call


def checking(problem):
    """An answer as another tool would give it: as text, in another order, in other variables."""
    answer = [
        {x.name: f"Fresh{unifier.get(x, x)}" for x in problem.variables}
        for unifier in reversed(unify(problem))
    ]

    def call():
        verdict = check(problem, answer, require_minimal=True)
        assert verdict.ok, verdict
        return len(answer)

    return call


def checking_instances(count):
    """Ground instances of the one unifier of a sum, and last that unifier."""
    answer = [{"X": f"a + c{i}", "Y": f"c{i}"} for i in range(count - 1)] + [{"X": "Y + a"}]
    return lambda: int(check("X + Y =? a", answer).minimal)


def comparing(problem):
    ((left, right),) = problem.equations
    equal("a", "b")
    return lambda: int(equal(left, right))


def many(count):
    """The calls are made here, once, since only the memory afterwards is of interest."""
    for i in range(count):
        unify(f"f(X{i}) + f(Y) =? f(a{i}) + inv(Z)")
    return lambda: sum(range(count))
