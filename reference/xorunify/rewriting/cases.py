"""Computes variants by normalizing terms from the inside out, for all normal instances at once.

A row holds the values of the variables, and of those finished subterms that are still needed. The
invariant is that each normal substitution gives these columns an instance of some row, modulo B.
"""

from collections.abc import Callable, Iterable, Iterator

from xorunify.rewriting import symbols, table
from xorunify.rewriting.subsumption import most_general
from xorunify_normalize.limits import require_few_variants
from xorunify_normalize.modulo.nodes import ZERO, Bindings, Equation, Node, Row, mask_of
from xorunify_normalize.modulo.nodes import variables as variables_of
from xorunify_normalize.modulo.presentation import Presentation
from xorunify_normalize.modulo.unification import unifiers
from xorunify_normalize.terms.names import EXP, FIXED, RECIP, ROOT, UNIT
from xorunify_normalize.terms.term import ZERO as NOTHING
from xorunify_normalize.terms.term import inv, name_of
from xorunify_normalize.theory.laws import Law
from xorunify_normalize.theory.theory import Theory, law_of, once_per_theory, symbols_of

# Right sides are evaluated within each other to this depth. That alone need not end, so beyond it
# a symbol's cases come from narrowing, which folds.
_DEEPEST = 6


@once_per_theory
def _laws(theory: Theory) -> dict[str, Law | None]:
    """The laws of the symbols at which a rule may apply."""
    laws = {name_of(t): law_of(t, theory) for t in (*symbols_of(theory), NOTHING, inv(NOTHING))}
    return {symbol: law for symbol, law in laws.items() if law not in ("free", "ac", "comm")}


class Cases:
    def __init__(self, rules: Presentation, report: Callable[[Node, int, int], None]) -> None:
        """Each step reports its subterm, how many rows it tried, and how many it kept."""
        self._rules, self._algebra, self._report = rules, rules.algebra, report
        self._laws = _laws(rules.algebra.theory)
        self._normal: dict[Node, bool] = {}
        self._tables: dict[tuple[str, tuple[str | None, ...]], list[Row]] = {}
        self._depth = 0

    def variants(self, variables: Row, terms: Row, minimize: bool) -> list[Row]:
        """A complete set. A row has the values of the variables, and then those of the terms."""
        return self._evaluated(variables, [variables], terms, minimize)

    def _evaluated(self, variables: Row, rows: list[Row], terms: Row, minimize: bool) -> list[Row]:
        """Extends rows that give normal values to the variables by the values of the terms."""
        terms = tuple(map(self.normal, terms))
        steps: dict[Node, set[Node]] = {}
        results = self._plan(terms, steps)
        columns, last = variables, next(reversed(steps), None)
        for step in list(steps):
            del steps[step]
            needed = results.union(variables, *steps.values())
            kept = [i for i, column in enumerate(columns) if column in needed]
            tried = self._extended(rows, columns, step, kept)
            rows = most_general(self._algebra, tried) if minimize or step is not last else tried
            columns = (*(columns[i] for i in kept), step)
            if not self._depth:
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
            if node.symbol not in self._laws:
                pending += reversed(node.args)
                continue
            if node not in steps:
                steps[node] = self._plan(self._operands(node), steps)
            outermost.add(node)
        return outermost

    def _operands(self, node: Node) -> Row:
        """A product takes its divisors, and a power the factors of its exponent, in one step."""
        law = self._laws[node.symbol]
        if law == "wide" and node.symbol in self._algebra.ac:
            return self._algebra.halves(node)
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
            is_open_ended = self._laws[step.symbol] == "wide" and not self._takes_table(step)
            split = self._by_rules if is_open_ended else self._by_cases
            for new in split(step, args, group, used):
                extended[(*[new[i] for i in kept], new[-1])] = None
                algebra.hold(0, len(new))
                require_few_variants(len(extended))
        return list(extended)

    def _by_cases(self, step: Node, args: Row, rows: list[Row], used: int) -> Iterator[Row]:
        for equations, value in self._cases(step, args, used):
            yield from self._instances(rows, equations, (value,), used)

    def _instances(
        self, rows: list[Row], equations: list[Equation], more: Row, used: int
    ) -> Iterator[Row]:
        """Each row with more columns, under each unifier that leaves all of them normal."""
        if not equations:
            yield from [(*row, *more) for row in rows] if all(map(self.is_normal, more)) else ()
            return
        for unifier in unifiers(self._algebra, equations, used):
            for row in rows:
                self._algebra.tick()
                if all(map(self.is_normal, new := self._algebra.instances((*row, *more), unifier))):
                    yield new

    def _by_rules(self, step: Node, args: Row, rows: list[Row], used: int) -> Iterator[Row]:
        """Beyond the class a right side may rewrite, so it is evaluated as the term itself is."""
        algebra, width = self._algebra, len(rows[0])
        if not (node := algebra.apply(step.symbol, args)).mask:
            yield from ((*row, self._rules.normal_form(node)) for row in rows)
            return
        yield from self._instances(rows, [], (node,), used)
        for left, right in self._rules.narrowing(node):
            own = variables_of([right])
            pattern, *values = algebra.renamed((left, *own), used)
            if matched := list(self._instances(rows, [(node, pattern)], tuple(values), used)):
                # Variables that the rule lacks stand for the columns so far.
                carried = [algebra.variable(left.mask.bit_length() + n) for n in range(width)]
                self._depth += 1
                try:
                    found = self._evaluated((*carried, *own), matched, (right,), minimize=False)
                finally:
                    self._depth -= 1
                yield from ((*row[:width], row[-1]) for row in found)

    def _takes_table(self, step: Node) -> bool:
        return step.symbol in self._algebra.ac or self._depth == _DEEPEST

    def _table(self, symbol: str, args: Row) -> list[Row]:
        algebra, key = self._algebra, (symbol, tuple([arg.sort for arg in args]))
        if key not in self._tables:
            rows, known = symbols.variants_of(algebra.theory, *key, algebra.tick), Bindings()
            self._tables[key] = [tuple([algebra.copy(n, known) for n in row]) for row in rows]
        return self._tables[key]

    def _cases(self, step: Node, args: Row, used: int) -> Iterator[table.Case]:
        match self._laws[step.symbol]:
            case "xor":
                return table.of_sum(self._algebra, args, used)
            case "product":
                return table.of_product(self._algebra, _signed(args, step), used)
            case "power":
                return table.of_power(self._algebra, args[0], _signed(args[1:], step.args[1]), used)
            case "wide":
                return table.of_variants(self._algebra, args, self._table(step.symbol, args), used)
            case "rules" | "inverse" | "free" | "ac" | "comm" | None:
                return table.of_rules(self._rules, self._algebra.apply(step.symbol, args), used)

    def normal(self, node: Node) -> Node:
        return node if self.is_normal(node) else self._rules.normal_form(node)

    def is_normal(self, node: Node) -> bool:
        if (normal := self._normal.get(node)) is None:
            is_inert = node.symbol not in self._laws
            normal = all(map(self.is_normal, node.args)) and (is_inert or self._stays(node))
            self._normal[node] = normal
        return normal

    def _stays(self, node: Node) -> bool:
        """Whether no rule applies at the top of a node with normal arguments.

        This reads the answer off the node's form, which is much faster than trying the rules.
        """
        tops = [arg.symbol for arg in node.args]
        match self._laws[node.symbol]:
            case "xor":
                return ZERO not in tops and len(set(node.args)) == len(node.args)
            case "product" if node.symbol == RECIP:
                return tops != [UNIT] and all(side > 0 for _, side in table.factors(node.args[0]))
            case "product":
                found = set(table.factors(node))
                cancels = any((x, -side) in found for x, side in found)
                return UNIT not in tops and tops.count(RECIP) < 2 and not cancels
            case "power":
                return node.symbol != ROOT and tops[0] not in (EXP, FIXED) and tops[1] != UNIT
            case "rules" | "inverse" | "wide" | "free" | "ac" | "comm" | None:
                return self._rules.step(node) is None


def _signed(values: Row, product: Node) -> list[table.Factor]:
    """The values of the product's factors, each on the side of the line where its factor is."""
    return [(value, side) for value, (_, side) in zip(values, table.factors(product), strict=True)]
