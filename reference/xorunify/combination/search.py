"""The entry point: one run of `general` or `optimized`, which refuse AC and Diffie-Hellman."""

from collections.abc import Collection, Iterable, Iterator

from xorunify.combination.acun import ACUN
from xorunify.combination.choices import Choices
from xorunify.combination.general import general
from xorunify.combination.general_narrowing import NarrowingStd
from xorunify.combination.narrowing import rules_for
from xorunify.combination.optimized import Optimization, Optimized
from xorunify.combination.optimized_narrowing import OptimizedWithNarrowing
from xorunify.combination.report import Report
from xorunify.combination.standard import STD
from xorunify.model.problem import Problem, nodes, signature_of
from xorunify_normalize.errors import InputError
from xorunify_normalize.limits import Tick
from xorunify_normalize.terms.substitution import Bindings
from xorunify_normalize.terms.term import Term, name_of
from xorunify_normalize.theory.theory import Theory, has_products, law_of, require_in_class


class Combination:
    """Runs `optimized` with the optimizations in `without` off, or `general` if that is None."""

    def __init__(
        self,
        problem: Problem,
        without: Collection[Optimization] | None,
        tick: Tick,
        *,
        record: bool = False,
    ) -> None:
        algorithm = "general" if without is None else "optimized"
        require_in_class(nodes(problem), problem.theory, f"the algorithm `{algorithm}`")
        for term in nodes(problem):
            if what := _beyond(term, problem.theory):
                raise InputError(
                    f"the algorithm `{algorithm}` does not solve problems that hold {what}, "
                    f"and this one holds {name_of(term)}\nhint: `guided`, the default, does"
                )
        self._problem = problem
        self._without = without
        self._tick = tick
        self._report = Report(Choices(tick) if record else None)

    def unifiers(self) -> Iterator[Bindings]:
        """Yields a complete set that ignores disequations. Members are idempotent, not normalized.

        Each binds only variables of the problem. New variables avoid the problem's names.
        """
        for bindings in self._search():
            yield {x: bindings[x] for x in self._problem.variables if x in bindings}

    def _search(self) -> Iterable[Bindings]:
        problem, report, tick = self._problem, self._report, self._tick
        report.narrowing = any(rules_for(term, problem.theory) for term in nodes(problem))
        if self._without is None:
            std = NarrowingStd(problem, report) if report.narrowing else STD
            return general(problem, std, ACUN, report, tick)
        if not problem.theory:
            return Optimized(problem, self._without, report, tick)
        return OptimizedWithNarrowing(problem, self._without, report, tick)

    def explanation(self) -> list[str]:
        """What the run has done so far."""
        return self._report.lines(signature_of(self._problem), optimized=self._without is not None)


def _beyond(term: Term, theory: Theory) -> str | None:
    match law_of(term, theory):
        case None | "free" | "xor" | "inverse" | "rules":
            return None
        case "power" | "product":
            return "a product or a power of diffie-hellman" if has_products(theory) else None
        case "comm" | "wide":
            return "a symbol beyond the class"
        case "ac":
            return "an AC symbol"
