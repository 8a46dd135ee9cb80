"""Computes the variants of a term with one of the two algorithms, and gives them their names."""

from collections.abc import Collection, Iterator, Sequence
from itertools import islice, product
from math import prod
from typing import Literal, NamedTuple, TypeAlias, get_args

from xorunify.model.output import Notation, plural
from xorunify.model.problem import Problem, names
from xorunify.model.variant import Variant
from xorunify.rewriting import narrowing, symbols
from xorunify.rewriting.cases import Cases
from xorunify.rewriting.solutions import index_of_variants
from xorunify.solving.variants import soundness
from xorunify.solving.variants.frame import Frame
from xorunify_normalize.errors import InputError
from xorunify_normalize.limits import Budget, require_few_variants
from xorunify_normalize.modulo.nodes import Node, Row, below, mask_of, variables
from xorunify_normalize.modulo.presentation import Presentation
from xorunify_normalize.modulo.translation import NO_RULES_FOR_POWERS, read, write
from xorunify_normalize.terms.names import fresh_names
from xorunify_normalize.terms.substitution import of_bindings
from xorunify_normalize.terms.term import Term, Var, name_of
from xorunify_normalize.theory.theory import has_powers, identities_of, wide_rules

Algorithm: TypeAlias = Literal["cases", "narrowing"]
ALGORITHMS: tuple[Algorithm, ...] = get_args(Algorithm)


class _Table(NamedTuple):
    """The variants of some roots. Each row has the values of the variables, then of the roots."""

    variables: Row
    roots: list[Term]
    rows: list[Row]


class Computation:
    """The work on the term t of a problem t =? t. It raises LimitError at any limit."""

    def __init__(self, problem: Problem, budget: Budget, avoid: Collection[str] = ()) -> None:
        if has_powers(problem.theory):
            raise InputError(NO_RULES_FOR_POWERS)
        self._problem, self._budget = problem, budget
        self._rules = Presentation.of(problem.theory, budget.tick)
        self.algebra, self.frame = self._rules.algebra, Frame(problem)
        self._nodes: dict[Term, Node] = {}
        self._supply, self._names = fresh_names("V", names(problem).union(avoid)), list[str]()
        self._log: list[tuple[Node | None, int, int]] = []

    def variants(self, algorithm: Algorithm, *, minimize: bool, verify: bool) -> list[Variant]:
        """A complete set. Its first member has the empty substitution."""
        if algorithm not in ALGORITHMS:
            raise InputError(f"the algorithm is one of {', '.join(ALGORITHMS)}, not {algorithm!r}")
        self._budget.phase = "searching"
        rules, tables, count = self._rules, [], 1
        read(self.algebra, self.frame.roots, self._nodes)
        for roots in self._independent() if algorithm == "cases" else [self.frame.roots]:
            terms = tuple(self._nodes[root] for root in roots)
            own = variables(terms)
            if algorithm == "cases":
                rows = Cases(rules, self._report).variants(own, terms, minimize)
            else:
                rows = self._narrowed(rules, own, terms)
            if minimize and identities_of(self._problem.theory):
                rows = index_of_variants(self.algebra, _simplest_first(rows, len(own))).minimal()
            require_few_variants(count := count * len(rows))
            tables.append(_Table(own, roots, _simplest_first(rows, len(own))))
        self._budget.phase, self._budget.found = "naming", count
        variants = list(self._multiplied(tables))
        if verify:
            self._budget.phase = "verifying"
            soundness.confirm(self._problem, variants, self._budget.tick)
        return variants

    def _narrowed(self, rules: Presentation, own: Row, terms: Row) -> list[Row]:
        theory = self._problem.theory
        heads = {name_of(rule.left) for rule in wide_rules(theory)}
        for node in (node for node in below(terms, {}) if node.symbol in heads):
            # Were there infinitely many variants, this says so sooner than any limit.
            count = 2 if node.symbol in self.algebra.ac else len(node.args)
            symbols.variants_of(theory, node.symbol, (None,) * count, self._budget.tick)
        for tried, rows in islice(narrowing.rounds(rules, own, terms), 1, None):
            self._report(None, tried, len(rows))
        return rows

    def _independent(self) -> list[list[Term]]:
        """Groups that share no variable. The product of their minimal sets is minimal as it is."""
        groups: dict[int, list[Term]] = {}
        for root in self.frame.roots:
            self._budget.tick()
            mask = self._nodes[root].mask
            joined = [other for other in groups if other & mask or other == mask]
            roots = [term for other in joined for term in groups.pop(other)]
            groups[sum(joined) | mask] = [*roots, root]
        return list(groups.values())

    def _report(self, subterm: Node | None, tried: int, kept: int) -> None:
        self._log.append((subterm, tried, kept))
        self._budget.found = kept

    def _multiplied(self, tables: Sequence[_Table]) -> Iterator[Variant]:
        """Takes one row of each table. The new variables of a variant are V1, V2, and so on."""
        size = len(self.frame) + 1 + len(self._problem.variables) // 8
        self.algebra.hold(size * (prod(len(table.rows) for table in tables) - 1))
        own = {node: term for term, node in self._nodes.items() if isinstance(term, Var)}
        named: dict[tuple[int, Row, int], tuple[dict[Term, Term], int]] = {}
        for rows in product(*(table.rows for table in tables)):
            self._budget.tick()
            values: dict[Term, Term] = {}
            taken = 0
            for number, row in enumerate(rows):
                if (key := (number, row, taken)) not in named:
                    named[key] = self._named(tables[number], row, own, taken)
                more, taken = named[key]
                values.update(more)
            bindings = {x: values[x] for x in self._problem.variables if x in values}
            yield Variant(self.frame.around(values), of_bindings(bindings))

    def _named(
        self, table: _Table, row: Row, own: dict[Node, Var], taken: int
    ) -> tuple[dict[Term, Term], int]:
        """The row as terms, and how many names are then taken. Given X -> V, it calls V just X."""
        known: dict[Node, Term] = {}
        for x, value in zip(table.variables, row, strict=False):
            if value.mask and not value.args and value.sort == x.sort:
                known.setdefault(value, own[x])
        for node in (nodes := below(row, {})):
            if not node.args and node not in known:
                self._names += islice(self._supply, max(0, taken + 1 - len(self._names)))
                known[node], taken = Var(self._names[taken], node.sort), taken + 1
        self.algebra.hold(sum(len(node.args) > 0 for node in nodes))
        columns = (*map(own.__getitem__, table.variables), *table.roots)
        values = [write(self.algebra, node, known) for node in row]
        return {x: t for x, t in zip(columns, values, strict=True) if x is not t}, taken

    def explanation(self) -> list[str]:
        """A line for each step so far: a subterm for `cases`, and a round for `narrowing`."""
        known = {node: term for term, node in reversed(self._nodes.items())}
        subterms = {node: write(self.algebra, node, known) for node, _, _ in self._log if node}
        notation = Notation(self._problem, subterms.values())
        lines = notation.preamble()
        for number, (node, tried, kept) in enumerate(self._log, start=1):
            step = f"round {number}" if node is None else notation.text(subterms[node])
            lines.append(f"{step}: {plural(tried, 'candidate')}, {kept:,} kept")
        return lines


def _simplest_first(rows: list[Row], count: int) -> list[Row]:
    """Orders rows by the depth of their values, and then puts those with more variables first."""

    def rank(row: Row) -> tuple[int, int]:
        sorts = sum(value.sort is not None for value in row[:count])
        return sum(value.depth for value in row[:count]), sorts - mask_of(row).bit_count()

    return sorted(rows, key=rank)
