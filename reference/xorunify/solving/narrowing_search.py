"""How the algorithm `narrowing`, which unifies by variants, plugs into the driver."""

from collections.abc import Collection, Iterator

from xorunify.model.output import Notation, plural
from xorunify.model.problem import Problem, names
from xorunify.rewriting.solutions import Solver
from xorunify.solving import renaming
from xorunify_normalize.limits import Tick
from xorunify_normalize.modulo.confirming import as_in_the_class
from xorunify_normalize.modulo.nodes import Equation, Node, Row, mask_of
from xorunify_normalize.modulo.translation import read, write_anew, write_values
from xorunify_normalize.terms.names import fresh_names
from xorunify_normalize.terms.substitution import Substitution, of_bindings
from xorunify_normalize.terms.term import Term, Var, sides_of
from xorunify_normalize.theory.theory import has_products


class NarrowingSearch:
    """A find has the value of each of the problem's variables."""

    def __init__(self, problem: Problem, tick: Tick, record: bool, avoid: Collection[str]) -> None:
        self._problem, self._avoid, self._used = problem, avoid, names(problem).union(avoid)
        self._log: list[tuple[Equation, int]] = []
        report = (lambda *step: self._log.append(step)) if record else None
        self._solver = Solver(problem.theory, tick, report)
        self._algebra = self._solver.algebra
        self._nodes: dict[Term, Node] = {}
        self._constants: dict[Node, Term] = {}

    def finds(self) -> Iterator[Row]:
        own = self._problem.variables
        nodes = read(self._algebra, [*own, *sides_of(self._problem.equations)], self._nodes)
        self._constants = {n: term for term, n in self._nodes.items() if not (n.mask or n.args)}
        yield from self._solver.solutions(nodes[: len(own)], nodes[len(own) :])

    def unifier(self, find: Row) -> Substitution:
        fresh, own = fresh_names("V", self._used), self._problem.variables
        return of_bindings(write_values(self._algebra, own, find, fresh, {**self._constants}))

    def weight(self, find: Row) -> int:
        return 10 + len(find)  # The algebra counts the nodes.

    def finish(self, finds: list[Row], minimize: bool, tick: Tick) -> list[Substitution]:
        problem, rows = self._problem, self._solver.minimal(finds) if minimize else finds
        unifiers = list(dict.fromkeys(map(self.unifier, rows)))
        if has_products(problem.theory):
            values = [term for unifier in unifiers for term in unifier.values()]
            forms = iter(as_in_the_class(values, problem.theory, tick))
            unifiers = [of_bindings({x: next(forms) for x in unifier}) for unifier in unifiers]
        if not any(map(mask_of, rows)):
            return unifiers
        return renaming.keep_names(unifiers, problem, tick, self._avoid)

    def explanation(self) -> Iterator[str]:
        """A line for each equation that was solved by variants."""
        own = {node: term for term, node in self._nodes.items() if isinstance(term, Var)}
        for sides, count in self._log:
            terms = write_anew(self._algebra, sides, {**own}, fresh_names("V", self._used))
            notation = Notation(self._problem, terms)
            yield from notation.preamble()
            yield f"{' =? '.join(map(notation.text, terms))}: {plural(count, 'variant')}"
