"""Computes variants by normalizing terms from the inside out, for all normal instances at once.

A row holds the values of the variables, and of those finished subterms that are still needed. The
invariant is that each normal substitution gives these columns an instance of some row, modulo B.
"""

from collections.abc import Callable, Iterable, Iterator

from xorunify.rewriting import table
from xorunify.rewriting.nodes import ZERO, Bindings, Node, Row, mask_of
from xorunify.rewriting.presentation import Presentation
from xorunify.rewriting.subsumption import most_general
from xorunify.rewriting.unification import unifiers
from xorunify_normalize.limits import require_few_variants
from xorunify_normalize.terms.names import EXP, FIXED, RECIP, ROOT, UNIT
from xorunify_normalize.terms.term import ZERO as NOTHING
from xorunify_normalize.terms.term import inv, name_of
from xorunify_normalize.theory.laws import Law
from xorunify_normalize.theory.theory import Theory, law_of, once_per_theory, symbols_of


@once_per_theory
def _laws(theory: Theory) -> dict[str, Law | None]:
    return {name_of(t): law_of(t, theory) for t in (*symbols_of(theory), NOTHING, inv(NOTHING))}


class Cases:
    def __init__(self, rules: Presentation, report: Callable[[Node, int, int], None]) -> None:
        """Each step reports its subterm, how many rows it tried, and how many it kept."""
        self._rules, self._algebra, self._report = rules, rules.algebra, report
        self._laws = _laws(rules.algebra.theory)
        self._normal: dict[Node, bool] = {}

    def variants(self, variables: Row, terms: Row, minimize: bool) -> list[Row]:
        """A complete set. A row has the values of the variables, and then those of the terms."""
        terms = tuple(t if self._is_normal(t) else self._rules.normal_form(t) for t in terms)
        steps: dict[Node, set[Node]] = {}
        results = self._plan(terms, steps)
        columns, rows, last = variables, [variables], next(reversed(steps), None)
        for step in list(steps):
            del steps[step]
            needed = results.union(variables, *steps.values())
            kept = [i for i, column in enumerate(columns) if column in needed]
            tried = self._extended(rows, columns, step, kept)
            rows = most_general(self._algebra, tried) if minimize or step is not last else tried
            columns = (*(columns[i] for i in kept), step)
            self._report(step, len(tried), len(rows))
        if columns == (*variables, *terms):
            return rows
        return [(*row[: len(variables)], *self._values(terms, columns, row)) for row in rows]

    def _plan(self, nodes: Iterable[Node], steps: dict[Node, set[Node]]) -> set[Node]:
        """Adds each subterm that may rewrite to `steps`, after the steps that it needs.

        Returns the outermost ones.
        """
        outermost: set[Node] = set()
        pending, seen = list(nodes)[::-1], set()
        while pending:
            self._algebra.tick()
            if (node := pending.pop()) in seen or not (node.mask and node.args):
                continue
            seen.add(node)
            if self._laws.get(node.symbol, "free") in ("free", "ac"):
                pending += reversed(node.args)
                continue
            if node not in steps:
                steps[node] = self._plan(self._operands(node), steps)
            outermost.add(node)
        return outermost

    def _operands(self, node: Node) -> Row:
        """A product takes its divisors, and a power the factors of its exponent, in one step."""
        law = self._laws[node.symbol]
        if law not in ("product", "power"):
            return node.args
        base, product = ((), node) if law == "product" else (node.args[:1], node.args[1])
        return (*base, *(factor for factor, _ in table.factors(product)))

    def _values(self, nodes: Row, columns: Row, row: Row) -> Row:
        return self._algebra.instances(nodes, dict(zip(columns, row, strict=True)))

    def _extended(self, rows: list[Row], columns: Row, step: Node, kept: list[int]) -> list[Row]:
        """Splits each row by the cases of the step, and drops the rows that become reducible."""
        algebra, operands = self._algebra, self._operands(step)
        used = mask_of(node for row in rows for node in row)
        alike: dict[Row, list[Row]] = {}
        for row in rows:
            algebra.tick()
            alike.setdefault(self._values(operands, columns, row), []).append(row)
        extended: dict[Row, None] = {}
        for args, group in alike.items():
            for unifier, value in self._solved(step, args, used):
                for row in group:
                    algebra.tick()
                    new = algebra.instances((*row, value), unifier)
                    if all(map(self._is_normal, new)):
                        extended[(*[new[i] for i in kept], new[-1])] = None
                        algebra.hold(0, len(new))
                require_few_variants(len(extended))
        return list(extended)

    def _solved(self, step: Node, args: Row, used: int) -> Iterator[tuple[Bindings, Node]]:
        for equations, value in self._cases(step, args, used):
            for unifier in unifiers(self._algebra, equations, used):
                yield unifier, value

    def _cases(self, step: Node, args: Row, used: int) -> Iterator[table.Case]:
        match self._laws[step.symbol]:
            case "xor":
                return table.of_sum(self._algebra, args, used)
            case "product":
                return table.of_product(self._algebra, _signed(args, step), used)
            case "power":
                return table.of_power(self._algebra, args[0], _signed(args[1:], step.args[1]), used)
            case "rules" | "inverse" | "free" | "ac" | None:
                return table.of_rules(self._rules, self._algebra.apply(step.symbol, args), used)

    def _is_normal(self, node: Node) -> bool:
        if (normal := self._normal.get(node)) is None:
            normal = not node.args or (all(map(self._is_normal, node.args)) and self._stays(node))
            self._normal[node] = normal
        return normal

    def _stays(self, node: Node) -> bool:
        """Whether no rule applies at the top of a node with normal arguments.

        This reads the answer off the node's form, which is much faster than trying the rules.
        """
        symbols = [arg.symbol for arg in node.args]
        match self._laws.get(node.symbol):
            case "free" | "ac" | None:
                return True
            case "xor":
                return ZERO not in symbols and len(set(node.args)) == len(node.args)
            case "product" if node.symbol == RECIP:
                return symbols != [UNIT] and all(
                    side > 0 for _, side in table.factors(node.args[0])
                )
            case "product":
                found = set(table.factors(node))
                cancels = any((x, -side) in found for x, side in found)
                return UNIT not in symbols and symbols.count(RECIP) < 2 and not cancels
            case "power":
                return node.symbol != ROOT and symbols[0] not in (EXP, FIXED) and symbols[1] != UNIT
            case "rules" | "inverse":
                return self._rules.step(node) is None


def _signed(values: Row, product: Node) -> list[table.Factor]:
    """The values of the product's factors, each on the side of the line where its factor is."""
    return [(value, side) for value, (_, side) in zip(values, table.factors(product), strict=True)]
