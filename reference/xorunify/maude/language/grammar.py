"""The grammar that a signature declares, with Maude's rules for precedence and gathering."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from xorunify.maude.language.declarations import HOLE
from xorunify.maude.language.refusals import Malformed
from xorunify.maude.language.signature import Operator, Signature
from xorunify.maude.language.variables import Variable
from xorunify_normalize.limits import Tick

ANY = 127
ARGUMENT = 95  # The highest precedence of an argument in prefix form.
_UNARY, _INFIX = 15, 41

# The goals of a parse, other than a term of one kind, and two pseudo-tokens for the lookahead.
# Each name holds a space, so that it differs from every token and every kind.
TERM, EQUATION, UNIFICAND, MATCHAND = "a term", "an equation", "a unificand", "a matchand"
ONE_MATCHAND = "a matchand without /\\"
END, ANY_TERM = "the end", "any term"
# The sign between two terms of a goal, and the one between two such pairs.
SIGNS = {
    EQUATION: ("=",),
    ONE_MATCHAND: ("<=?",),
    UNIFICAND: ("=?", "/\\"),
    MATCHAND: ("<=?", "/\\"),
}


class Hole(NamedTuple):
    """An argument place, which takes any phrase of the kind with a precedence up to the bound."""

    kind: str
    bound: int = ANY


class Level(NamedTuple):
    """The kind and the precedence of a phrase, which decide the holes that it fits."""

    kind: str
    precedence: int = 0


@dataclass(frozen=True, eq=False, slots=True)
class Production:
    """A rule of the grammar. If it has no operator, it only passes on the terms in its holes."""

    level: Level
    items: tuple[str | Hole, ...]
    operator: Operator | None = None


class Grammar:
    def __init__(self, signature: Signature, tick: Tick) -> None:
        self.signature = signature
        self.mixfix: dict[Operator, Production] = {}
        self.by_token: dict[str, list[Production]] = defaultdict(list)
        self.by_first_hole: dict[str, list[tuple[int, Production]]] = defaultdict(list)
        self.punctuation: set[str] = set()  # The tokens that are not just the name of an operator.
        self._levels: dict[str, set[Level]] = {kind: {Level(kind)} for kind in signature.maximal}
        self._corners: dict[Level, set[Hole]] = defaultdict(set)
        self._starts: dict[Hole, frozenset[Level]] = {}
        productions = list(self._productions())
        for production in productions:
            tick()
            self._index(production)
        self.followers = self._followers(productions, tick)

    def _productions(self) -> Iterator[Production]:
        for kind in self.signature.maximal:
            term, argument, arguments = Hole(kind), Hole(kind, ARGUMENT), f"more of {kind}"
            yield Production(Level(kind), ("(", term, ")"))
            yield Production(Level(arguments), (argument, ",", argument))
            yield Production(Level(arguments), (Hole(arguments), ",", argument))
            yield Production(Level(TERM), (term,))
            for goal, (sign, *more) in SIGNS.items():
                yield Production(Level(goal), (term, sign, term))
                yield from (
                    Production(Level(goal), (Hole(goal), m, term, sign, term)) for m in more
                )
        for sort in self.signature.sorts:
            kind = self.signature.kind(sort)
            yield Production(Level(kind), ("(", Hole(kind), ")", f".{sort}"))
        for operator in self.signature.operators.values():
            yield _prefix(operator)
            syntax = operator.first.syntax
            if HOLE in syntax or (len(syntax) > 1 and not operator.arity):
                self.mixfix[operator] = _mixfix(operator, self.signature)
                yield self.mixfix[operator]

    def _index(self, production: Production) -> None:
        level, first = production.level, production.items[0]
        self._levels.setdefault(level.kind, set()).add(level)
        operator = production.operator
        named = operator is not None and first == operator.name
        self.punctuation.update(item for item in production.items[named:] if isinstance(item, str))
        if isinstance(first, str):
            self.by_token[first].append(production)
        else:
            self.by_first_hole[first.kind].append((first.bound, production))
            self._corners[level].add(first)

    def starting_with(self, token: str) -> list[Production]:
        declared = self.by_token.get(token, [])
        numeral = self.signature.numeral(token)
        if numeral is None or any(production.operator is numeral for production in declared):
            return declared
        return [*declared, _prefix(numeral)]

    def variables(self, token: str) -> list[Variable]:
        """The readings of a token as a variable: declared, or with its sort attached."""
        name, _, written = token.rpartition(":")
        sort = self.signature.find_sort(written) if name else None
        readings = [(token, self.signature.aliases.get(token)), (name, sort)]
        return [Variable(name, sort) for name, sort in readings if sort is not None]

    def _fitting(self, hole: Hole) -> list[Level]:
        return [
            level for level in self._levels.get(hole.kind, ()) if level.precedence <= hole.bound
        ]

    def starts(self, hole: Hole) -> frozenset[Level]:
        """The levels of the phrases that can start where the hole does: its left corners."""
        if hole not in self._starts:
            found: set[Level] = set()
            holes = [hole]
            while holes:
                new = set(self._fitting(holes.pop())) - found
                found |= new
                holes += [corner for level in new for corner in self._corners.get(level, ())]
            self._starts[hole] = frozenset(found)
        return self._starts[hole]

    def _followers(self, productions: list[Production], tick: Tick) -> dict[Level, set[str]]:
        """The FOLLOW set of each level. With this lookahead, a long sum parses in linear time."""
        followers = {level: {END} for levels in self._levels.values() for level in levels}
        after: dict[Hole, set[str]] = defaultdict(set)
        last: set[tuple[Hole, Level]] = set()
        for production in productions:
            for item, following in zip(
                production.items, [*production.items[1:], None], strict=True
            ):
                if isinstance(item, str):
                    continue
                if following is None:
                    last.add((item, production.level))
                else:
                    after[item].add(following if isinstance(following, str) else ANY_TERM)
        changed = True
        while changed:
            changed = False
            for hole, owner in last:
                after[hole] |= followers[owner]
            for hole, texts in after.items():
                tick()
                for level in self._fitting(hole):
                    changed |= not texts <= followers[level]
                    followers[level] |= texts
        return followers


def _prefix(operator: Operator) -> Production:
    domain, kind = operator.kinds
    items: list[str | Hole] = [item for k in domain for item in (",", Hole(k, ARGUMENT))][1:]
    if "assoc" in operator.attributes:
        if domain != (kind, kind):
            cause = f"the associative {operator} needs two arguments of its own kind"
            raise Malformed(cause, operator.first.offset)
        items = [Hole(f"more of {kind}")]
    return Production(
        Level(kind), (operator.name, *(["(", *items, ")"] if domain else [])), operator
    )


def _mixfix(operator: Operator, signature: Signature) -> Production:
    precedence = _precedence(operator)
    holes = map(Hole, operator.kinds.domain, _bounds(operator, precedence, signature))
    items = tuple(next(holes) if part == HOLE else part for part in operator.first.syntax)
    return Production(Level(operator.kinds.range, precedence), items, operator)


def _precedence(operator: Operator) -> int:
    syntax = operator.first.syntax
    match operator.attributes.get("prec"):
        case None if HOLE not in (syntax[0], syntax[-1]):
            return 0
        case None:
            return _UNARY if operator.arity == 1 else _INFIX
        case [text] if text.isascii() and text.isdigit() and len(text) < 9 and int(text) <= ANY:
            return int(text)
    raise Malformed(f"a precedence is a number from 0 to {ANY}", operator.first.offset)


def _bounds(operator: Operator, precedence: int, signature: Signature) -> list[int]:
    """The highest precedence that each argument may have."""
    lower = max(0, precedence - 1)
    if (pattern := operator.attributes.get("gather")) is not None:
        meanings = {"e": lower, "E": precedence, "&": ANY}
        if len(pattern) != operator.arity or not meanings.keys() >= set(pattern):
            raise Malformed("`gather` needs e, E or & for each argument", operator.first.offset)
        return [meanings[letter] for letter in pattern]
    padded = (HOLE, *operator.first.syntax, HOLE)
    bounds = [
        precedence if HOLE in (before, after) else ANY
        for before, part, after in zip(padded, padded[1:], padded[2:], strict=False)
        if part == HOLE
    ]
    domain, kind = operator.kinds
    if not padded[1] == padded[-2] == HOLE or not domain[0] == domain[-1] == kind:
        return bounds
    if "assoc" in operator.attributes:
        return [lower, precedence]
    # If the sorts let the operator nest on one side only, it groups to that side.
    left, right = (
        any(p.domain[i] in signature.above(q.range) for p in profiles for q in profiles)
        for profiles in [list(dict.fromkeys(operator.profiles))]
        for i in (0, -1)
    )
    if left != right:
        bounds[-1 if left else 0] = lower
    return bounds
