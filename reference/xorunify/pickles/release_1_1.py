"""Rebuilds the problems, solutions and verdicts in pickles of release 1.1."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from xorunify.model.problem import Problem
from xorunify.model.solution import Solution
from xorunify.model.verdict import Verdict
from xorunify_normalize.terms.substitution import carried
from xorunify_normalize.terms.term import Term, equations_of
from xorunify_normalize.theory.theory import Theory

# Release 1.1 read Tamarin's powers as exponentiation. A problem that needs diffie-hellman moves
# there as it loads, and some of its names change. It then holds, under this key, a function that
# moves other terms along.
_CARRY = "_carry"
_MOVED = (
    "release 1.1 decided this under exponentiation, but the problem needs diffie-hellman, "
    "where it may have more unifiers; ask again"
)


def restore_problem(
    terms: list[Term],
    lets: list[str],
    signature: object,
    name: str | None,
    theory: Theory,
    equations: int,
) -> Problem:
    """The terms are those of the `let`s, then the sides. The signature is only a bag of fields."""
    pairs, fields = equations_of(terms[len(lets) :]), vars(signature)

    def loaded(beside: Sequence[Term]) -> Problem:
        problem = object.__new__(Problem)
        problem.__setstate__(
            {
                "equations": [*pairs[:equations], *zip(beside, beside, strict=True)],
                "disequations": pairs[equations:],
                "name": name,
                "theory": theory,
                "lets": dict(zip(lets, terms, strict=False)),
                "signature": {
                    "syntax": "tamarin" if "aliases" in fields else "xorunify",
                    "meanings": fields["entries"],
                    "declared": fields["declared"],
                    "powers": fields["powers"],
                    "remarks": [],
                    "aliases": fields.get("aliases", {}),
                },
            }
        )
        return problem

    def carry(others: Sequence[Term]) -> list[Term]:
        return [term for term, _ in loaded(others).equations[equations:]]

    if (problem := loaded([])).theory.use != theory.use:
        vars(problem)[_CARRY] = carry
    return problem


def restore_solution(solution: Solution, state: Mapping[str, object]) -> None:
    """If the problem has moved, the unifiers stay sound, but there may be more. The proof goes."""
    vars(solution).update(state)
    if "problem" in state and (carry := vars(solution.problem).get(_CARRY)):
        unifiers = tuple(carried(unifier, carry) for unifier in solution)
        vars(solution).update(_unifiers=unifiers, proof=None, complete=False, _remarks=(_MOVED,))


def restore_verdict(verdict: Verdict, state: Mapping[str, object]) -> None:
    """If the problem has moved, only soundness and a redundant pair still hold.

    More laws give more unifiers and more instances, so the other claims become undecided.
    """
    vars(verdict).update({"verified_checker": False, **state})
    if "verified_checker" in state or not (carry := vars(verdict.problem).get(_CARRY)):
        return
    if (unsound := verdict.unsound) is not None:
        s, t, left, right = carry([*unsound.equation, unsound.left, unsound.right])
        answer = carried(unsound.answer, carry)
        unsound = replace(unsound, answer=answer, equation=(s, t), left=left, right=right)
    if (redundant := verdict.redundant) is not None:
        redundant = replace(redundant, matcher=carried(redundant.matcher, carry))
    minimal = None if redundant is None else False
    vars(verdict).update(unsound=unsound, redundant=redundant, minimal=minimal)
    vars(verdict).update(complete=None, missed=None, certified=False, limit=_MOVED)
