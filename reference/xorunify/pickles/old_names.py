"""The private names in pickles of releases 1.0 and 1.1, and what each stands for now.

This is a record of the past: when code moves, no path here changes. It builds on public names and
on the states that today's pickles hold, and on nothing else.
"""

from __future__ import annotations

import sys
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from importlib import import_module
from itertools import accumulate
from types import ModuleType
from typing import TypeAlias

import xorunify

# Where each public class and function was defined.
_HOMES = {
    "xorunify": {
        "xorunify.api": "check equal equivalent iter_unifiers match normalize subsumes unifiable "
        "unify",
        "xorunify.api.answers": "check equivalent subsumes",
        "xorunify.api.terms": "equal match normalize rename_apart variables",
        "xorunify.api.unifying": "iter_unifiers unifiable unify unify_all",
        "xorunify.model.problem": "Problem",
        "xorunify.model.solution": "Solution",
        "xorunify.model.verdict": "Redundant Unsound Verdict",
        "xorunify.problem": "Problem",
        "xorunify.proof.verification": "verify_proof",
        "xorunify.solution": "Solution",
        "xorunify.syntax.text": "parse_problem parse_problems parse_term parse_theory",
        "xorunify.verdict": "Redundant Unsound Verdict",
        "xorunify_normalize.errors": "InputError LimitError ProofError VerificationError "
        "XorunifyError",
        "xorunify_normalize.substitution": "Substitution",
        "xorunify_normalize.terms": "App Var enc inv pair xor",
        "xorunify_normalize.terms.substitution": "Substitution",
        "xorunify_normalize.terms.term": "App Var enc exp inv pair root xor",
        "xorunify_normalize.theory.rules": "Rule",
        "xorunify_normalize.theory.theory": "Theory",
    },
    "xorunify_props": {
        "xorunify_props.conform.function": "ConformanceError assert_conforms",
        "xorunify_props.properties": "assert_correct assert_covers assert_covers_ground_solutions "
        "assert_invariant assert_sound",
        "xorunify_props.strategies": "planted_problems problems terms",
    },
}

# A row of a table of terms holds a name, the earlier rows that are its arguments (None for a
# variable), and a sort. In 1.0 it had no sort, and that of a variable was only the name.
_Row = str | tuple[str, tuple[int, ...]] | tuple[str, tuple[int, ...] | None, str | None]

# Release 1.1 read Tamarin's powers as exponentiation. A problem that needs diffie-hellman moves
# there as it loads, and some of its names change. It then holds, under this key, a function that
# moves other terms along.
_CARRY = "_carry"
_Carry: TypeAlias = "Callable[[Sequence[xorunify.Term]], list[xorunify.Term]]"
_MOVED = (
    "release 1.1 decided this under exponentiation, but the problem needs diffie-hellman, "
    "where it may have more unifiers; ask again"
)


def _unpack(rows: Sequence[_Row], roots: Sequence[int]) -> list[xorunify.Term]:
    nodes: list[xorunify.Term] = []
    for row in rows:
        name, args = (row, None) if isinstance(row, str) else row[:2]
        sort = row[2] if isinstance(row, tuple) and len(row) == 3 else None
        if args is None:
            nodes.append(xorunify.Var(name, sort))
        else:
            nodes.append(xorunify.App(name, *(nodes[i] for i in args), sort=sort))
    return [nodes[i] for i in roots]


def _last_of(rows: Sequence[_Row]) -> xorunify.Term:
    return _unpack(rows, [-1])[0]


def _from_columns(domain: list[xorunify.Var], terms: list[xorunify.Term]) -> xorunify.Substitution:
    return xorunify.Substitution(dict(zip(domain, terms, strict=True)))


def _pairs(sides: list[xorunify.Term]) -> list[tuple[xorunify.Term, xorunify.Term]]:
    return list(zip(sides[::2], sides[1::2], strict=True))


def _problem_1_0(sides: list[xorunify.Term], name: str | None) -> xorunify.Problem:
    return xorunify.Problem(_pairs(sides), name)


def _problem_1_1(
    terms: list[xorunify.Term],
    lets: list[str],
    signature: object,
    name: str | None,
    theory: xorunify.Theory,
    equations: int,
) -> xorunify.Problem:
    """The terms are those of the `let`s, then the sides. The signature is only a bag of fields."""
    pairs, fields = _pairs(terms[len(lets) :]), vars(signature)

    def loaded(beside: Sequence[xorunify.Term]) -> xorunify.Problem:
        problem = object.__new__(xorunify.Problem)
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

    def carry(others: Sequence[xorunify.Term]) -> list[xorunify.Term]:
        return [term for term, _ in loaded(others).equations[equations:]]

    if (problem := loaded([])).theory.use != theory.use:
        vars(problem)[_CARRY] = carry
    return problem


def _restore_solution(solution: xorunify.Solution, state: Mapping[str, object]) -> None:
    """Its unifiers are still unifiers, but there may be more, and its proof is about other laws."""
    vars(solution).update(state)
    if "problem" in state and (carry := vars(solution.problem).get(_CARRY)):
        unifiers = tuple(_carried(unifier, carry) for unifier in solution)
        vars(solution).update(_unifiers=unifiers, proof=None, complete=False, _remarks=(_MOVED,))


def _restore_verdict(verdict: xorunify.Verdict, state: Mapping[str, object]) -> None:
    """Soundness stands, and so does a matcher. But more laws give more unifiers and instances."""
    vars(verdict).update({"verified_checker": False, **state})
    if "verified_checker" in state or not (carry := vars(verdict.problem).get(_CARRY)):
        return
    if (unsound := verdict.unsound) is not None:
        s, t, left, right = carry([*unsound.equation, unsound.left, unsound.right])
        answer = _carried(unsound.answer, carry)
        unsound = replace(unsound, answer=answer, equation=(s, t), left=left, right=right)
    if (redundant := verdict.redundant) is not None:
        redundant = replace(redundant, matcher=_carried(redundant.matcher, carry))
    minimal = None if redundant is None else False
    vars(verdict).update(unsound=unsound, redundant=redundant, minimal=minimal)
    vars(verdict).update(complete=None, missed=None, certified=False, limit=_MOVED)


def _carried(substitution: xorunify.Substitution, carry: _Carry) -> xorunify.Substitution:
    bindings = _pairs(carry([term for binding in substitution.items() for term in binding]))
    return xorunify.Substitution({x: t for x, t in bindings if isinstance(x, xorunify.Var)})


class _Record(tuple[object, ...]):
    """Stands in for a NamedTuple."""

    def __new__(cls, *fields: object) -> _Record:
        return super().__new__(cls, fields)


class _Fields:
    """Stands in for a dataclass."""


def _private_names() -> dict[str, dict[str, object]]:
    tables: dict[str, object] = {"_last_of": _last_of, "_unpack": _unpack}
    return {
        "xorunify.model.problem": {"_unpickled": _problem_1_1},
        "xorunify.problem": {"from_sides": _problem_1_0},
        "xorunify.syntax.scope": {"NamingError": xorunify.InputError},
        "xorunify.syntax.tamarin.names": {"TamarinSignature": _Fields, "Word": _Record},
        "xorunify_normalize.substitution": {"_from_columns": _from_columns},
        "xorunify_normalize.terms": tables,
        "xorunify_normalize.terms.signature": {"Meaning": _Record, "Signature": _Fields},
        "xorunify_normalize.terms.substitution": {"_from_columns": _from_columns},
        "xorunify_normalize.terms.term": tables,
        "xorunify_normalize.theory.rules": {"RuleError": xorunify.InputError},
    }


def supply_names(package: str, public: Mapping[str, object]) -> None:
    """Gives each old module of a package's pickles the names that it no longer has."""
    for path, names in _HOMES[package].items():
        _supply(path, {name: public[name] for name in names.split()})
    if package == "xorunify":
        for path, values in _private_names().items():
            _supply(path, values)
        # Neither class has this method of its own, since only these pickles need one.
        for name, restore in ("Solution", _restore_solution), ("Verdict", _restore_verdict):
            setattr(public[name], "__setstate__", restore)  # noqa: B010


def _supply(path: str, values: Mapping[str, object]) -> None:
    for prefix in accumulate(path.split("."), "{}.{}".format):
        if prefix not in sys.modules:
            _import_or_invent(prefix)
    for name, value in values.items():
        vars(sys.modules[path]).setdefault(name, value)


def _import_or_invent(path: str) -> None:
    """Pickle imports a module's packages first, and then takes it from `sys.modules`."""
    try:
        import_module(path)
    except ModuleNotFoundError as error:
        if error.name != path:
            raise
        sys.modules[path] = ModuleType(path, "What old pickles need of a module that has moved.")
