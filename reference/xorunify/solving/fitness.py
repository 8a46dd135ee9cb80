"""Whether rules are fit to use: they terminate, are confluent, and have finitely many variants."""

from collections.abc import Iterator
from typing import NamedTuple

from xorunify.model.output import Notation
from xorunify.model.problem import Problem, names, signature_of
from xorunify.rewriting.cases import Cases
from xorunify.rewriting.symbols import Growing
from xorunify_normalize.errors import LimitError
from xorunify_normalize.limits import Budget
from xorunify_normalize.modulo.convergence import Convergence
from xorunify_normalize.modulo.nodes import Algebra
from xorunify_normalize.modulo.presentation import Presentation
from xorunify_normalize.terms.names import fresh_names
from xorunify_normalize.terms.signature import Signature
from xorunify_normalize.terms.substitution import substitute
from xorunify_normalize.terms.term import App, Term, Var, name_of, variables
from xorunify_normalize.theory.notes import LEFT_OUT
from xorunify_normalize.theory.rules import Counterexample
from xorunify_normalize.theory.theory import (
    faults,
    has_powers,
    law_of,
    notes_of,
    symbols_of,
    terminates,
    variadic_symbols,
)


class Finding(NamedTuple):
    """`holds` is None if neither the property nor a counterexample was shown."""

    holds: bool | None
    details: list[str]
    counts: dict[str, int]  # The number of variants of each symbol.


def findings(problem: Problem, budget: Budget) -> dict[str, Finding]:
    """The problem only supplies a theory, which has not been tested, and a notation."""
    budget.phase = "testing the rules"
    tests = _Tests(problem, budget)
    termination = tests.termination()
    confluence = _skipped("terminate") if termination.holds is False else tests.confluence()
    if confluence.holds and not termination.holds:
        confluence = Finding(
            None, ["the critical pairs join, which suffices if the rules terminate"], {}
        )
    is_refuted = False in (termination.holds, confluence.holds)
    variants = _skipped("converge") if is_refuted else tests.variants()
    return {"termination": termination, "confluence": confluence, "variants": variants}


def _skipped(verb: str) -> Finding:
    return Finding(None, [f"this test needs rules that {verb}"], {})


class _Tests:
    def __init__(self, problem: Problem, budget: Budget) -> None:
        self._problem, self._theory, self._tick = problem, problem.theory, budget.tick

    def termination(self) -> Finding:
        if terminates(self._theory, self._tick):
            return Finding(True, [], {})
        for loop in Convergence(self._theory, self._tick).loops():
            return self._refuted(loop)
        return Finding(None, ["no weights were found that each rule decreases, and no loop"], {})

    def confluence(self) -> Finding:
        found = faults(self._theory, self._tick)
        for fault in found:
            if isinstance(fault, Counterexample):
                return self._refuted(fault)
        if found:
            return Finding(None, [str(found[0])], {})
        # Any other gap is about a symbol that no equation holds, such as a macro.
        left_out = [cause for _, cause in notes_of(self._theory).gaps if cause.startswith(LEFT_OUT)]
        return Finding(None if left_out else True, left_out, {})

    def _refuted(self, error: Counterexample) -> Finding:
        return Finding(False, [error.wording.format(*self._texts(error.terms))], {})

    def variants(self) -> Finding:
        counts, details = {}, list[str]()
        for term in self._symbols():
            algebra = Algebra(self._theory, self._tick)
            own = tuple(map(algebra.variable, range(len(term.args))))
            head, *args = self._texts([term, *term.args])
            try:
                cases = Cases(Presentation(algebra), lambda *_: None)
                counts[head] = len(cases.variants(own, (algebra.apply(term.symbol, own),), True))
            except Growing as error:
                details += [f"{head}: the variants keep growing, and may be infinitely many"]
                details += (f"  {self._variant(args, row)}" for row in error.rows)
            except LimitError as error:
                details.append(f"{head}: {error}")
        return Finding(None if details else True, details, counts)

    def _symbols(self) -> Iterator[App]:
        """f(X1, ..., Xn) for each symbol that rules rewrite. Exponentiation has no rules."""
        for term in {name_of(t): t for t in symbols_of(self._theory) if t.args}.values():
            law, symbol = law_of(term, self._theory), name_of(term)
            if law in ("rules", "wide") or (
                law in ("product", "power") and not has_powers(self._theory)
            ):
                count = 2 if symbol in variadic_symbols(self._theory) else len(term.args)
                yield App(symbol, *(Var(f"X{number}") for number in range(count)))

    def _variant(self, args: list[str], row: list[Term]) -> str:
        *values, result = self._texts(row, "V")
        return f"{{{', '.join(map(' -> '.join, zip(args, values, strict=True)))}}} gives {result}"

    def _texts(self, terms: list[Term] | tuple[Term, ...], stem: str = "X") -> list[str]:
        """The terms in the theory's notation, with variables that cannot clash with its names."""
        is_ours = signature_of(self._problem).syntax == Signature.syntax
        fresh = fresh_names(stem if is_ours else stem.lower(), names(self._problem))
        terms = substitute({x: Var(next(fresh), x.sort) for x in variables(terms)}, terms)
        return list(map(Notation(self._problem, terms).string, terms))
