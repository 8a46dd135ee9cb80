"""Equality modulo a theory, by numbering normal forms from the bottom up."""

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import chain
from typing import TypeAlias

from xorunify_normalize.limits import (
    MAX_FACTORS,
    Tick,
    require_countable,
    require_few_elements,
    require_few_factors,
    require_few_summands,
    require_small_products,
)
from xorunify_normalize.terms.names import EXP, INV, MULT, XOR
from xorunify_normalize.terms.sums import inner_sums, spliced
from xorunify_normalize.terms.term import NEUTRAL, Equation, Term, Var, name_of, sides_of, subterms
from xorunify_normalize.theory.theory import Theory, has_products, law_of, rules_by_symbol

POWER, PRODUCT = "^", "*"  # No term has these symbols.
# A normal form is a head and a tuple, which refers to smaller normal forms by their numbers:
#   (name, ())               a variable or a constant
#   (XOR, summands)          in ascending order; none is a sum, and there is not just one
#   (INV, (key,))            the key is no inverse
#   (POWER, (base, k, n, ...))   the base is no power; factors k ascend, each with an integer n ≠ 0
#   (AC symbol, (x, n, ...))     elements x ascend, each with its copies; none has it on top
#   (PRODUCT, (k, n, ...))       as for a power; no k is a product, and it is not one k with n = 1
#   (EXP, (base, exponent))      with products: the base is no power nor neutral, the exponent not 1
#   (symbol, arguments)      no rule applies
Form: TypeAlias = tuple[Term | str, tuple[int, ...]]


def hold(equations: Sequence[Equation], theory: Theory, tick: Tick) -> list[bool]:
    """For each equation, whether its sides are equal."""
    numbers = Normalizer(theory, tick).numbers(sides_of(equations))
    return [left == right for left, right in zip(numbers[::2], numbers[1::2], strict=True)]


class Normalizer:
    """Each normal form has one number, its position in `forms`."""

    def __init__(self, theory: Theory, tick: Tick) -> None:
        self.forms: list[Form] = []
        self._numbers: dict[Form, int] = {}
        self._theory, self._rules, self._tick = theory, rules_by_symbol(theory), tick
        self._summands = self._factors = self._elements = 0

    def numbers(self, terms: Sequence[Term]) -> list[int]:
        """Two terms get the same number iff the theory makes them equal."""
        nodes = subterms(terms)
        inner = inner_sums(terms, nodes) | self._inner_powers(terms, nodes)
        number: dict[Term, int] = {}
        for term in nodes:
            self._tick()
            if term not in inner:
                number[term] = self._normalized(term, number, inner)
        return [number[term] for term in terms]

    def _inner_powers(self, roots: Sequence[Term], nodes: Sequence[Term]) -> set[Term]:
        """The powers that are used once only, as the base of a power.

        Like inner sums, they get no number, since a tower g^a1^...^an would take quadratic time.
        """
        powers: set[Term] = {term for term in nodes if law_of(term, self._theory) == "power"}
        if not (bases := powers.intersection([power.args[0] for power in powers])):
            return bases
        uses = Counter(chain(roots, *(term.args for term in nodes)))
        return {base for base in bases if uses[base] == 1}

    def _normalized(self, term: Term, number: dict[Term, int], inner: set[Term]) -> int:
        """The normal form of the term, given those of its subterms that are not `inner`."""
        symbol, args = name_of(term), map(number.__getitem__, term.args)
        match law_of(term, self._theory):
            case "free" | None:
                return self._number((symbol, tuple(args)) if term.args else (term, ()))
            case "xor":
                return self._sum(map(number.__getitem__, spliced(term, inner)))
            case "inverse":
                return self._inverse(*args)
            case "rules":
                return self._reduced(symbol, tuple(args)) if term.args else self._number((term, ()))
            case "ac":
                return self._bag(symbol, args)
            case "comm":
                return self._number((symbol, tuple(sorted(args))))
            case "wide":
                raise AssertionError(f"the rules for {symbol} lie beyond the class")
            case "product":
                return self._product((arg, 1 if symbol == MULT else -1) for arg in args)
            case "power":
                factors: list[tuple[int, int]] = []
                while not factors or term in inner:
                    factors.append((number[term.args[-1]], 1 if name_of(term) == EXP else -1))
                    term = term.args[0]
                raised = self._raised if has_products(self._theory) else self._power
                return raised(number[term], factors)

    def _number(self, form: Form) -> int:
        if (number := self._numbers.setdefault(form, len(self.forms))) == len(self.forms):
            self.forms.append(form)
        return number

    def _sum(self, parts: Iterable[int]) -> int:
        odd: set[int] = set()
        for part in parts:
            head, summands = self.forms[part]
            if head == XOR:
                self._tick()
            odd.symmetric_difference_update(summands if head == XOR else (part,))
        self._summands += len(odd)
        require_few_summands(self._summands)
        return odd.pop() if len(odd) == 1 else self._number((XOR, tuple(sorted(odd))))

    def _inverse(self, key: int) -> int:
        head, args = self.forms[key]
        return args[0] if head == INV else self._number((INV, (key,)))

    def _power(self, base: int, factors: Iterable[tuple[int, int]]) -> int:
        head, parts = self.forms[base]
        base, *rest = parts if head == POWER else (base,)
        exponents = dict(zip(rest[::2], rest[1::2], strict=True))
        for factor, sign in factors:
            exponents[factor] = exponents.get(factor, 0) + sign
        left = sorted(item for item in exponents.items() if item[1])
        self._factors += len(left)
        require_few_factors(self._factors, MAX_FACTORS)
        return self._number((POWER, (base, *chain(*left)))) if left else base

    def _bag(self, symbol: str, args: Iterable[int]) -> int:
        counts: Counter[int] = Counter()
        for arg in args:
            head, parts = self.forms[arg]
            if head == symbol and len(parts) > 1:
                self._tick()
                counts.update(dict(zip(parts[::2], parts[1::2], strict=True)))
            else:
                counts[arg] += 1
        self._elements += len(counts)
        require_few_elements(self._elements)
        require_countable(counts.total())
        return self._number((symbol, (*chain(*sorted(counts.items())),)))

    def _product(self, powers: Iterable[tuple[int, int]]) -> int:
        """Multiplies normal forms, each of which is given with the exponent 1 or -1."""
        exponents: dict[int, int] = {}
        for number, sign in powers:
            self._tick()
            head, parts = self.forms[number]
            parts = parts if head == PRODUCT else (number, 1)
            for factor, n in zip(parts[::2], parts[1::2], strict=True):
                exponents[factor] = exponents.get(factor, 0) + sign * n
        left = (*chain(*sorted(item for item in exponents.items() if item[1])),)
        self._factors += len(left) // 2
        require_small_products(self._factors)
        require_countable(sum(map(abs, left[1::2])))
        return left[0] if left[1:] == (1,) else self._number((PRODUCT, left))

    def _raised(self, base: int, factors: Iterable[tuple[int, int]]) -> int:
        head, parts = self.forms[base]
        base, *before = parts if head == EXP and len(parts) == 2 else (base,)
        exponent = self._product([*factors, *((e, 1) for e in before)])
        stays = head is NEUTRAL or self.forms[exponent] == (PRODUCT, ())
        return base if stays else self._number((EXP, (base, exponent)))

    def _reduced(self, symbol: str, args: tuple[int, ...]) -> int:
        """For the rules of the class, one step on normal arguments gives a normal form."""
        for rule in self._rules.get(symbol, ()):
            bindings: dict[Term, int] = {}
            if self._all_match(rule.left.args, args, bindings):
                return self._instance(rule.right, bindings)
        return self._applied(symbol, args)

    def _applied(self, symbol: str, args: tuple[int, ...]) -> int:
        return self._inverse(args[0]) if symbol == INV else self._number((symbol, args))

    # The next three methods may recurse, since they follow the sides of a rule, which are small.

    def _all_match(
        self, patterns: Sequence[Term], numbers: Sequence[int], bindings: dict[Term, int]
    ) -> bool:
        return len(patterns) == len(numbers) and all(
            self._matches(p, n, bindings) for p, n in zip(patterns, numbers, strict=True)
        )

    def _matches(self, pattern: Term, number: int, bindings: dict[Term, int]) -> bool:
        if isinstance(pattern, Var):
            return bindings.setdefault(pattern, number) == number
        if pattern.symbol == INV:
            return self._matches(pattern.args[0], self._inverse(number), bindings)
        head, args = self.forms[number]
        wanted = pattern.symbol if pattern.args else pattern
        return head == wanted and self._all_match(pattern.args, args, bindings)

    def _instance(self, term: Term, bindings: dict[Term, int]) -> int:
        if isinstance(term, Var):
            return bindings[term]
        args = tuple(self._instance(arg, bindings) for arg in term.args)
        return self._applied(term.symbol, args) if args else self._number((term, ()))
