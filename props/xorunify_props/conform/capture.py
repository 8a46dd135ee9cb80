"""Probes for variable capture: problems whose variables bear the names of a solver's new ones.

A probe is a problem that needs new variables, with bystanders: equations N1 =? N1 that leave a
variable free. If the solver takes N1 for itself, its answer constrains that variable, and is
incomplete. A probe has few variables, since some solvers take time exponential in their number.
"""

import re
from collections.abc import Callable, Iterable, Sequence
from itertools import count

from xorunify import App, Problem, Term, Var
from xorunify.model.problem import from_sides, names, sides
from xorunify_normalize.terms.names import fresh_names
from xorunify_normalize.terms.substitution import substitute
from xorunify_normalize.terms.term import Equation
from xorunify_normalize.theory.theory import variadic_symbols
from xorunify_props.conform.outcome import Kind, Outcome
from xorunify_props.generation import Shape

# N comes first: a solver with one counter for all requests uses low numbers only at the start.
_COMMON = ("N", "V", "X", "Y", "Z", "U", "W", "T", "_", "_G", "_V", "_v", "Var", "Fresh")
_BYSTANDERS = 4
_ROUNDS = 4
_MOST_FAMILIES = 6
_NUMBER = re.compile(r"[0-9]{1,18}(?=[^0-9]*$)")


class Probes:
    """Each series of probes ends with the first that does not pass."""

    def __init__(self, shape: Shape, attempt: Callable[[Problem], Outcome]) -> None:
        self._shape = shape
        self._attempt = attempt
        self._families: set[str] = set()
        self._numbers = count(1)

    def common_names(self) -> None:
        """Tries the names that solvers often use. That finds even those that no answer shows."""
        bases = self._bases()
        for prefix in _COMMON:
            bystanders = [Var(f"{prefix}{number}") for number in range(3)]
            while True:
                outcome = self._ask(bases[0], bystanders, f"common-names-{prefix}")
                if outcome.kind is not Kind.UNSUPPORTED or len(bases) == 1:
                    break
                del bases[0]
            self.own_names(bases[0], outcome.new_variables)
            if outcome.kind is not Kind.PASS:
                return

    def own_names(self, problem: Problem, seen: Sequence[Var]) -> None:
        """If an answer shows a new family of names, asks its problem with the likely next ones."""
        unknown = {_family(x) for x in seen} - self._families
        if not unknown or len(self._families) >= _MOST_FAMILIES:
            return
        self._families |= unknown
        asked: list[list[Var]] = []
        step = len(seen)
        while seen and len(asked) < _ROUNDS and (likely := _likely(seen, step)) not in asked:
            asked.append(likely)
            outcome = self._ask(problem, likely, f"own-names-{next(self._numbers)}")
            if outcome.kind is not Kind.PASS:
                return
            step = _lowest(outcome.new_variables) - _lowest(seen)
            seen = outcome.new_variables

    def _bases(self) -> list[Problem]:
        """Problems that need a new variable. A later one serves a solver that declines the rest."""
        symbols, theory = self._shape.symbols, self._shape.theory
        x, y, z = (Var(next(fresh_names(n, symbols)) if n in symbols else n) for n in "ABC")

        def f(term: Term) -> Term:
            if not self._shape.heads:
                return term
            symbol, arity = self._shape.narrowest
            return App(symbol, *[term] * arity)

        equations: list[Equation] = [(x, f(x ^ y)), (x ^ y, f(z))] if self._shape.xor else []
        equations += [(App(s, x, x), App(s, y, y, y)) for s in variadic_symbols(theory)]
        return [Problem([equation], theory=theory) for equation in equations or [(f(x), f(y))]]

    def _ask(self, base: Problem, bystanders: Iterable[Var], name: str) -> Outcome:
        taken = {*names(base), *self._shape.symbols}
        free = {x.name: (x, x) for x in bystanders if x.name not in taken}
        equations = [*base.equations, *free.values()]
        return self._attempt(
            Problem(equations, name, theory=base.theory, disequations=base.disequations)
        )


def is_probe(problem: Problem) -> bool:
    return (problem.name or "").startswith(("common-names-", "own-names-"))


def with_names(problem: Problem, new: Sequence[Var]) -> Problem:
    """Renames the problem's variables to those of the new variables that are of their family."""
    unused = [x for x in new if x.name not in names(problem)]
    renaming: dict[Var, Term] = {}
    for x in problem.variables:
        if kin := next((y for y in unused if _family(y) == _family(x)), None):
            unused.remove(kin)
            renaming[x] = Var(kin.name, x.sort)
    terms = substitute(renaming, sides(problem))
    return from_sides(terms, theory=problem.theory, disequations=len(problem.disequations))


def _family(variable: Var) -> str:
    """The name without its last number, so that N1 and N27 are of one family."""
    return _NUMBER.sub("#", variable.name)


def _lowest(variables: Iterable[Var]) -> int:
    return min((int(m[0]) for x in variables if (m := _NUMBER.search(x.name))), default=0)


def _likely(seen: Sequence[Var], step: int) -> list[Var]:
    """The names to expect next, from a counter that advances by the step or starts again."""
    candidates = (_shifted(x, by) for x in seen for by in (max(0, step), 0, 1))
    return list(dict.fromkeys(candidates))[:_BYSTANDERS]


def _shifted(variable: Var, by: int) -> Var:
    name = _NUMBER.sub(lambda m: str(int(m[0]) + by).zfill(len(m[0])), variable.name)
    return Var(name, variable.sort)
