"""A solution of a checker's state: a normal form for each column, from plain rewriting."""

from collections import Counter
from functools import cache

from xorunify import NEUTRAL, ONE, ZERO, App, Substitution, Var, exp, inv, mult, recip, root, xor
from xorunify.proof import model
from xorunify.proof.state import POWER, PRODUCT
from xorunify_normalize.terms.term import name_of, subterms
from xorunify_normalize.theory.theory import has_products, law_of, rules_by_symbol
from xorunify_props.generation.editing import size
from xorunify_props.generation.rewriting import simplified


class Solution:
    def __init__(self, theory, values, parts=()):
        self.theory, self.values = theory, values
        self.parts = parts  # A multiset for each solution of the last `share`.

    def normal(self, term):
        return _normal(term, self.theory)

    def of(self, vector):
        return self.normal(xor(*(self.values[column] for column in sorted(vector))))

    def solves(self, state):
        return (
            all(self.of(row) is ZERO for row in state.rows.basis.values())
            and all(self.of(vector) is not ZERO for vector in state.different)
            and all(
                self.rank(self.of(low)) <= self.rank(self.of(high)) for low, high in state.order
            )
            and all(self.product(relation) is ONE for relation in state.relations.values())
            and not any(law_of(self.of(v), self.theory) == "product" for v in state.factors)
            and all(self.raised(link) is self.values[c] for c, link in state.links.items())
            and all(self.fits(column, atom, state) for column, atom in state.atoms.items())
            and self.is_shared_as(state.sharing)
        )

    def rank(self, term):
        """A total order that refines size."""
        return weight(term) if has_products(self.theory) else size([term]), repr(term)

    def product(self, terms):
        copies = [(self.of(vector), n) for vector, n in terms for _ in range(abs(n))]
        return self.normal(mult(*(term if n > 0 else recip(term) for term, n in copies)))

    def raised(self, link):
        return self.normal(
            (exp if link.sign > 0 else root)(self.of(link.base), self.of(link.factor))
        )

    def elements(self, symbol, vector):
        value = self.of(vector)
        return Counter(value.args if name_of(value) == symbol else [value])

    def is_shared_as(self, sharing):
        filled = {part: self.elements(sharing.symbol, v) for part, v in sharing.filled}
        decided = set(range(len(self.parts))) - sharing.open
        return all(self.parts[part] == filled.get(part, Counter()) for part in decided)

    def parts_for(self, node):
        """None if the counts of some element are no sum of the listed solutions."""
        held = [self.elements(node.symbol, vector) for vector in node.vectors]
        parts = [Counter() for _ in node.solutions]
        for element in set().union(*held):
            counts = +Counter({j: each[element] for j, each in enumerate(held)})
            for part, solution in zip(parts, map(Counter, node.solutions), strict=True):
                while solution <= counts:
                    counts -= solution
                    part[element] += 1
            if counts:
                return None
        return parts

    def fits(self, column, atom, state):
        value, args = self.values[column], list(map(self.of, atom.arguments))
        if atom.name is not None:
            return value.sort == atom.name.sort and (value is atom.name or not atom.is_constant)
        if atom.symbol == POWER:
            below = all(self.rank(t) < self.rank(value) for t in args)
            return law_of(value, self.theory) == "power" and below
        if atom.symbol == PRODUCT:
            return law_of(value, self.theory) == "product"
        term = App(atom.symbol, *args)
        return value is (term if state.is_rigid(column) and not atom.is_bag else self.normal(term))

    def extended(self, node, parent, child, case):
        """Returns the solution with values for the step's new columns, or None if none fit."""
        new, parts = {}, self.parts
        if isinstance(node, model.Share):
            if (parts := self.parts_for(node)) is None:
                return None
        elif isinstance(node, model.Fill) and case:
            if not (held := list(parts[node.part].elements())):
                return None
            new[node.column] = self.normal(
                App(parent.sharing.symbol, *held) if held[1:] else held[0]
            )
        elif isinstance(node, model.Gather):
            new[node.atom] = self.of(parent.sharing.unknowns[node.unknown])
        elif isinstance(node, model.Flip | model.Orient):
            new[node.atom + parent.size] = self.normal(inv(self.values[node.atom]))
        elif isinstance(node, model.Power | model.Rise | model.Shorten):
            link, move = parent.links[abs(node.path[-1])], node.path[-1]
            new[node.atom] = self.values[move] if move > 0 else self.of(link.base)
        elif isinstance(node, model.Classify):
            new[node.atom] = self.of(node.vector)
        elif isinstance(node, model.Returns):
            new[node.atom] = NEUTRAL
        elif isinstance(node, model.Narrow) and case:
            atom = parent.atoms[node.atom]
            rule = rules_by_symbol(self.theory)[atom.symbol][case - 1]
            if (matcher := self.matcher(rule.left.args, map(self.of, atom.arguments))) is None:
                return None
            instances = map(
                self.normal, map(matcher.apply, subterms([*rule.left.args, rule.right]))
            )
            new.update(zip(node.instances[case - 1].columns, instances, strict=True))
        if isinstance(node, model.Name | model.Shorten):
            new[node.column] = self.product((v, -n) for v, n in child.relations[node.column][1:])
        values = self.values | {c: new[c] for c in new if c in child.added}
        return Solution(self.theory, values, parts)

    def matcher(self, patterns, values):
        bindings, pending = {}, list(zip(patterns, values, strict=True))
        for pattern, value in pending:
            if isinstance(pattern, Var):
                bindings[pattern] = value
            elif pattern.symbol == "inv":
                pending.append((pattern.args[0], self.normal(inv(value))))
            elif isinstance(value, App) and value.symbol == pattern.symbol:
                pending += zip(pattern.args, value.args, strict=True)
            else:
                return None
        return Substitution(bindings)


@cache
def _normal(term, theory):
    return simplified([term], theory)[0]


@cache
def weight(term):
    """The size of a normal form under Diffie-Hellman."""
    if name_of(term) == "mult":
        return 1 + sum(weight(k) - (name_of(k) == "recip") for k in set(term.args))
    return 1 + sum(map(weight, term.args)) + (name_of(term) == "exp" and weight(term.args[1]))
