"""Narrowing. An atom whose symbol heads rewrite rules is irreducible, or one of them applies."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple, TypeAlias

from xorunify.guided.columns import Columns, Vector
from xorunify.guided.kind import Kind
from xorunify.guided.kinds.inverses import INVERSE, inverse
from xorunify.guided.printer import Printer
from xorunify.guided.rows import Why
from xorunify.guided.state import State
from xorunify.guided.step import Step
from xorunify_normalize.terms.names import INV
from xorunify_normalize.terms.substitution import substitute
from xorunify_normalize.terms.term import App, Term, Var, application, name_of, subterms
from xorunify_normalize.theory.rules import Rule
from xorunify_normalize.theory.theory import Theory, all_rules, once_per_theory, rules_by_symbol

Rules: TypeAlias = Mapping[str, Sequence[Rule]]
_NEWEST = 8  # The newest irreducible atoms are tested before each split, and all before a leaf.


class Instance(NamedTuple):
    """A renamed copy of a rule, whose left side is to be unified with `atom`.

    `columns` has a new column for each subterm of the rule but its left side. The arguments that a
    left side matches are normal forms, so the destructors below its top are `irreducible`.
    """

    atom: int
    args: list[Vector]
    rule: Rule
    columns: dict[Term, int]
    irreducible: list[int]

    def apply(self, state: State, why: Why) -> None:
        """Replaces the atom by the right side, and equates its arguments with the left side's."""
        state.added.update(dict.fromkeys(self.columns.values(), why))
        state.rows.replace(self.atom, self.columns[self.rule.right], why)
        rows = [s ^ {self.columns[t]} for s, t in zip(self.args, self.rule.left.args, strict=True)]
        for row in reversed(rows):
            state.add(row, why)
        state.assumed += rows
        state.rigid.update(dict.fromkeys(self.irreducible, why))

    def values(self, value_of: Callable[[Vector], Term | None]) -> dict[int, Term | None]:
        args = list(filter(None, map(value_of, self.args)))
        found = (len(args) == len(self.args) and _instantiated(self.rule, args)) or {}
        return {column: found.get(part) for part, column in self.columns.items()}

    def term(self, column: int, term_of: Callable[[int], Term], fresh: Iterator[Var]) -> Term:
        part = next(part for part, own in self.columns.items() if own == column)
        return next(fresh) if isinstance(part, Var) else self.written([part], term_of)[0]

    def written(self, parts: list[Term], term_of: Callable[[int], Term]) -> list[Term]:
        """Renames parts of the rule to the variables that this instance is printed with."""
        own = {x: term_of(column) for x, column in self.columns.items() if isinstance(x, Var)}
        return substitute(own, parts)


@dataclass(slots=True)
class Narrow(Step):
    """The atom is irreducible, or else one of its rules applies."""

    atom: int
    instances: list[Instance]

    def width(self) -> int:
        return 1 + len(self.instances)

    def cases(self, state: State) -> Iterator[State]:
        for number, why in state.split(self.width(), self.why):
            if number:
                self.instances[number - 1].apply(state, why)
            else:
                state.rigid[self.atom] = why
            yield state

    def words(self, say: Printer) -> str:
        return f"either {say.column(self.atom)} is irreducible, or a rule applies to it"

    def case_words(self, say: Printer, number: int) -> str:
        if not number:
            return f"{say.column(self.atom)} is irreducible"
        instance = self.instances[number - 1]
        left, right = instance.written([instance.rule.left, instance.rule.right], say.term)
        return f"{say.column(self.atom)} is {say.text(left)}, and so {say.text(right)}"


@dataclass(slots=True)
class Redex(Step):
    """A failure: a rule applies to an atom that is assumed irreducible.

    `match` has the vector that each subterm of the rule's left side matches.
    """

    atom: int
    rule: int
    match: list[Vector]

    def words(self, say: Printer) -> str:
        return f"covered by another case: a rule applies to {say.column(self.atom)}"


class Destructors(Kind):
    loose = True
    injective = False

    def __init__(self, rules: Rules) -> None:
        self._rules = rules
        self._instances: dict[int, list[Instance]] = {}  # Shared by all branches.

    def make_rigid(self, state: State, atom: int) -> Step:
        if atom not in self._instances:
            columns = state.columns.lasting()
            rules = self._rules[columns.heads[atom][0]]
            self._instances[atom] = [self._instance(columns, atom, rule) for rule in rules]
        return Narrow(state.why_atoms([atom]), atom, self._instances[atom])

    def _instance(self, columns: Columns, atom: int, rule: Rule) -> Instance:
        column: dict[Term, int] = {}
        for term in subterms([*rule.left.args, rule.right]):
            if isinstance(term, Var):
                column[term] = columns.new_variable()
            else:
                args = [frozenset((column[arg],)) for arg in term.args]
                column[term] = columns.spare()
                loose = term.symbol == INV or term.symbol in self._rules
                columns.define(column[term], (term.symbol, len(args)), args, loose)
        inside = [column[term] for term in _destructors_in([rule], self._rules)]
        instance = Instance(atom, columns.args[atom], rule, column, inside)
        columns.origins.update(dict.fromkeys(column.values(), instance))
        return instance

    def covered(self, state: State, thoroughly: bool) -> Step | None:
        for atom in islice(reversed(state.rigid), None if thoroughly else _NEWEST):
            for number, rule in enumerate(self._rules.get(state.columns.heads[atom][0], ())):
                if redex := _redex(state, atom, number, rule.left):
                    return redex
        return None

    def decomposes(self, state: State, a: int, b: int) -> bool:
        return a in state.rigid and b in state.rigid

    def merge(self, state: State, a: int, b: int, why: Why) -> list[Vector]:
        rows = state.merge(a, b, why)
        state.assumed += rows  # Such a symbol is injective only where it is irreducible.
        return rows

    def value(self, columns: Columns, atom: int, args: tuple[Term, ...]) -> Term:
        return applied(columns.heads[atom][0], args, self._rules)


def _redex(state: State, atom: int, number: int, left: Term) -> Redex | None:
    columns, rows = state.columns, state.rows
    match: dict[Term, Vector] = {left: frozenset((atom,))}
    why = 0
    for pattern in reversed(parts := subterms([left])):
        if isinstance(pattern, Var):
            continue
        column = min(vector := match[pattern], default=-1)
        if len(vector) != 1 or columns.heads.get(column) != (pattern.symbol, len(pattern.args)):
            return None
        if not state.is_rigid(column) and columns.heads[column] != INVERSE:
            return None
        why |= state.why_atoms([column])
        for part, argument in zip(pattern.args, columns.args[column], strict=True):
            value = rows.reduce(argument)
            if match.setdefault(part, value) != value:
                return None
            why |= rows.why(argument)
    return Redex(why, atom, number, [match[part] for part in parts])


def _destructors_in(rules: Sequence[Rule], heads: Rules) -> list[Term]:
    """Returns the subterms with a destructor on top that lie strictly inside a left side."""
    inside = subterms(arg for rule in rules for arg in rule.left.args)
    return [term for term in inside if term.args and name_of(term) in heads]


@once_per_theory
def hide_instances(theory: Theory) -> bool:
    """Whether `minimal` can miss an instance, so that matching must remove the rest.

    With enc(dec(M, K), K) -> M and its converse, every term equals some dec(M, K). So where a left
    side holds the head of a rule, arguments can be an instance of it without looking like one.
    """
    return bool(_destructors_in(all_rules(theory), rules_by_symbol(theory)))


def applied(symbol: str, args: Sequence[Term], rules: Rules) -> Term:
    """Applies a symbol that is free, inv or a destructor to normal forms, and normalizes."""
    if symbol == INV:
        return inverse(args[0])
    for rule in rules.get(symbol, ()):
        if (values := _instantiated(rule, args)) is not None:
            return values[rule.right]
    return application(symbol, tuple(args))


def _instantiated(rule: Rule, args: Sequence[Term]) -> dict[Term, Term] | None:
    """Matches the rule modulo inv. Returns the value of each subterm but the left side, or None."""
    values: dict[Term, Term] = {}
    pending = list(zip(rule.left.args, args, strict=True))
    while pending:
        pattern, value = pending.pop()
        if values.setdefault(pattern, value) is not value:
            return None
        if isinstance(pattern, Var):
            continue
        if pattern.symbol == INV:
            pending.append((pattern.args[0], inverse(value)))
        elif _has_head_of(pattern, value):
            pending += zip(pattern.args, value.args, strict=True)
        else:
            return None
    for term in subterms([rule.right]):
        if term not in values:
            values[term] = applied(name_of(term), [values[arg] for arg in term.args], {})
    return values


def _has_head_of(pattern: App, term: Term) -> bool:
    same = isinstance(term, App) and term.symbol == pattern.symbol
    return same and len(term.args) == len(pattern.args) and term.sort is None
