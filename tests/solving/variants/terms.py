"""Terms whose variants are wanted: those of known size, and seeded ones in every theory."""

import random
import re
import zlib
from itertools import count

from tests.rewriting import naive
from tests.support import ROOT
from tests.theories import LATER_THEORIES, THEORIES, with_products, with_rules
from xorunify import (
    ZERO,
    App,
    LimitError,
    Substitution,
    Theory,
    Var,
    exp,
    inv,
    mult,
    parse_term,
    recip,
    variables,
    xor,
)
from xorunify.api.arguments import bare_terms
from xorunify.model.problem import about
from xorunify.solving.variants.computing import Computation
from xorunify_normalize.limits import Budget, unlimited
from xorunify_normalize.terms.term import subterms
from xorunify_normalize.theory.theory import (
    all_rules,
    law_of,
    rules_by_symbol,
    symbols_of,
    variadic_symbols,
)

KNOWN_FILE = (ROOT / "tests" / "problems" / "variants.maude").read_text()
KNOWN_THEORY = Theory(
    "projections symmetric-encryption asymmetric-encryption multisets diffie-hellman"
)
_COMMAND = re.compile(r"^get irredundant variants (.*) \.  \*\*\* (\S+): size (\d+)$", re.MULTILINE)
_FRESH = Substitution({Var(name): Var(name, "fresh") for name in "KLMN"})
# For each name: the term as Maude reads it, the term as ours, and the size of its minimal set.
KNOWN = {
    name: (
        text,
        _FRESH.apply(parse_term(text.replace("inv(", "recip("), theory=KNOWN_THEORY)),
        int(n),
    )
    for text, name, n in _COMMAND.findall(KNOWN_FILE)
}


class Steps(Budget):
    """A budget of steps, so that which terms are too hard does not depend on the machine."""

    def __init__(self, most):
        super().__init__()
        self.most = most

    def tick(self):
        self.steps += 1
        if self.steps > self.most:
            raise LimitError("too many steps")


def within(steps, term, theory, algorithm):
    """The minimal set, not verified, or None if it takes more steps."""
    problem = about(bare_terms([term], theory, unlimited, "xorunify"))
    try:
        return Computation(problem, Steps(steps)).variants(algorithm, minimize=True, verify=False)
    except LimitError:
        return None


def theory_for(number):
    """Cycles through XOR with sorts, rules, AC symbols, Diffie-Hellman, and all of them at once."""
    rules, bags = with_rules(number // 6), LATER_THEORIES["two-ac-symbols"]
    whole = rules | bags | LATER_THEORIES["diffie-hellman"]
    return [THEORIES["sorts"], rules, rules | bags, with_products(number // 6), whole, rules][
        number % 6
    ]


class Drawer:
    """Draws terms in which much can cancel: few names, and subterms that come back."""

    def __init__(self, theory, generator, names):
        self._theory, self._random, self.earlier = theory, generator, []
        own = dict.fromkeys((t.symbol, len(t.args)) for t in symbols_of(theory))
        active = [(s, n) for s, n in own if n and law_of(App(s, *[ZERO] * n), theory) != "free"]
        self._heads = [*own, *active * 3, *[("xor", 2)] * (3 + len(active) // 2)]
        self._heads += [("inv", 1), ("h", 1), ("pair", 2)]
        sorted_names = [App(f"{sort}1", sort=sort) for sort in theory.sorts]
        self._names = [*names * 3, App("a"), App("b"), *sorted_names]

    def term(self, size):
        chance = self._random.random()
        if size < 2:
            return ZERO if chance < 0.02 else self._random.choice(self._names)
        if chance < 0.12 and self.earlier:
            return self._random.choice(self.earlier)
        if chance < 0.22 and (rules := all_rules(self._theory)):
            # Part of a left side, so that a large rule gets its turn too.
            part = self._random.choice(
                [t for t in subterms([self._random.choice(rules).left]) if t.args]
            )
            values = {x: self.term(size // 3) for x in variables(part)}
            return Substitution(values).apply(part)
        symbol, arity = self._random.choice(self._heads)
        if symbol in ("xor", *variadic_symbols(self._theory)):
            arity = self._random.choice([2, 2, 2, 3, 3, 4])
        cuts = sorted(self._random.randint(0, size - 1) for _ in range(arity - 1))
        sizes = [b - a for a, b in zip([0, *cuts], [*cuts, size - 1], strict=True)][:arity]
        self.earlier.append(App(symbol, *map(self.term, sizes)))
        return self.earlier[-1]


def distinct_terms(shard, shards, largest=22):
    """Yields terms with their theories. No two, in any shards, differ only in variable names."""
    generator, seen = random.Random(f"variants {shard}"), set()
    for number in count():
        theory = theory_for(number // 40)
        names = [*map(Var, "XYZW"[: generator.randint(1, 4)])]
        names += [Var(f"{sort.title()}{i}", sort) for sort in theory.sorts for i in (1, 2)][
            : len(names)
        ]
        term = Drawer(theory, generator, names).term(generator.randint(3, largest))
        own = variables(term)
        term = Substitution({x: Var(f"X{i}", x.sort) for i, x in enumerate(own)}).apply(term)
        if own and zlib.crc32(repr(term).encode()) % shards == shard and term not in seen:
            seen.add(term)
            yield term, theory


def planted(term, theory, generator):
    """A normal substitution whose values are built from parts of the term, so that much cancels."""
    drawer, values, own = Drawer(theory, generator, [Var("P"), Var("Q")]), {}, variables(term)

    def fitting(x):
        """A value that may well make a redex of a subterm with the argument x."""
        parent = generator.choice([t for t in subterms([term]) if x in t.args] or [ZERO ^ x])
        beside = [Substitution(values).apply(t) for t in parent.args if t is not x]
        near = [generator.choice([*beside, drawer.term(generator.randint(1, 4))]) for _ in range(3)]
        rest = drawer.term(generator.randint(1, 4))
        match law_of(parent, theory):
            case "xor":
                return xor(*near[: generator.randint(0, 2)], *[rest] * generator.randint(0, 1))
            case "product" | "power":
                factors = generator.sample([recip(near[0]), recip(near[1]), near[2], rest], 4)
                value = mult(*factors[: generator.randint(0, 3)])
                return exp(rest, value) if parent.symbol == "exp" and x is parent.args[0] else value
            case "rules":
                left = generator.choice(rules_by_symbol(theory)[parent.symbol]).left
                pairs = zip(left.args, map(Substitution(values).apply, parent.args), strict=True)
                same = {y: generator.choice([*near, rest]) for y in variables(left)}
                same |= {y: t for y, t in pairs if y in same and t is not x}
                return Substitution(same).apply(left.args[parent.args.index(x)])
            case _:
                return inv(rest)

    for x in generator.sample(own, len(own)):
        if x.sort:
            values[x] = Var(f"{x.sort}_{generator.randrange(2)}", x.sort)
        else:
            values[x] = (
                fitting(x) if generator.random() < 0.7 else drawer.term(generator.randint(1, 7))
            )
        ready = [t for t in subterms([term]) if values.keys() >= set(variables(t))]
        drawer.earlier += [*map(Substitution(values).apply, ready)] * 3
    # A value may hold a variable that got its own value only later.
    twice = [Substitution(values).apply(value) for value in values.values()]
    return Substitution(dict(zip(values, naive.rewritten(twice, theory), strict=True)))
