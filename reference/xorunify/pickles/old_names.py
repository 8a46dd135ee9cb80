"""The names in this package that pickles of releases 1.0 and 1.1 hold, and what each means now.

The paths in strings are a record of the past, so they stay as they are when code moves.
"""

from collections.abc import Mapping

from xorunify.model.problem import Problem
from xorunify.pickles import release_1_1
from xorunify_normalize.errors import InputError
from xorunify_normalize.old_names import Fields, Record
from xorunify_normalize.publishing import publish, supply
from xorunify_normalize.terms.term import Term, equations_of

# Where each public class and function was defined.
_HOMES = {
    "xorunify.api": "check equal equivalent iter_unifiers match normalize subsumes unifiable unify",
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
}


def _problem_1_0(sides: list[Term], name: str | None) -> Problem:
    return Problem(equations_of(sides), name)


def install(public: Mapping[str, object]) -> None:
    publish("xorunify", public, _HOMES)
    supply("xorunify.model.problem", _unpickled=release_1_1.restore_problem)
    supply("xorunify.problem", from_sides=_problem_1_0)
    supply("xorunify.syntax.scope", NamingError=InputError)
    supply("xorunify.syntax.tamarin.names", TamarinSignature=Fields, Word=Record)
    # Neither class has this method of its own, since only old pickles need one.
    setattr(public["Solution"], "__setstate__", release_1_1.restore_solution)  # noqa: B010
    setattr(public["Verdict"], "__setstate__", release_1_1.restore_verdict)  # noqa: B010
