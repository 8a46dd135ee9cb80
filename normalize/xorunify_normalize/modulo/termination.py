"""A sufficient test that rewriting modulo B ends, and a search for a rule that loops.

The test gives each term a positive size: f(t1, ..., tn) has the size w + k (|t1| + ... + |tn|),
with a weight w and a factor k for each symbol. An AC symbol has the factor 1, so terms that are
equal modulo B have one size. If each rule makes all its instances smaller, rewriting must end.
"""

from collections import Counter
from collections.abc import Sequence
from itertools import islice

from xorunify_normalize.modulo.nodes import VARIABLE, Algebra, Equation, Node
from xorunify_normalize.modulo.presentation import Presentation

_ROUNDS = 30  # Beyond one for each rule, since a weight may have to pass along a chain of them.
_REDUCTS = 30


def has_weights(algebra: Algebra, rules: Sequence[Equation]) -> bool:
    """Raises weights and factors until each rule decreases, or gives up."""
    sizes = _Sizes(algebra)
    for _ in range(_ROUNDS + len(rules)):
        if all([sizes.decreases(rule) for rule in rules]):  # noqa: C419 - Each rule may adjust.
            return True
        if sizes.is_stuck:
            break
    return False


class _Sizes:
    def __init__(self, algebra: Algebra) -> None:
        self._algebra, self.is_stuck = algebra, False
        self._weights: dict[Node | str, int] = {}
        self._factors: dict[str, int] = {}

    def decreases(self, rule: Equation) -> bool:
        """Whether the rule decreases as things stand. If not, this adjusts them towards that."""
        known: dict[Node, Counter[Node | str]] = {}
        surplus, head = self._counts(rule[0], known).copy(), rule[0].symbol
        surplus.subtract(self._counts(rule[1], known))
        lost = {symbol: n for symbol, n in surplus.items() if isinstance(symbol, str) and n > 0}
        copies = any(isinstance(x, Node) and n < 0 for x, n in surplus.items())
        # The surplus is least where each variable has the least size, which is 1.
        least = sum(n * self._weights.get(key, 1) for key, n in surplus.items())
        if least > 0 and not copies:
            return True
        if lost and not copies:
            for symbol in lost:
                self._weights[symbol] = (
                    self._weights.get(symbol, 1) + 1 - least // sum(lost.values())
                )
        else:
            self._factors[head] = 2 * self._factors.get(head, 1)
            self.is_stuck |= head in self._algebra.ac or self._factors[head] > 2**_ROUNDS
        return False

    def _counts(self, node: Node, known: dict[Node, Counter[Node | str]]) -> Counter[Node | str]:
        """How often the size of the node holds each weight, and the size of each variable."""
        if node not in known:
            self._algebra.tick()
            uses = len(node.args) - 1 if node.symbol in self._algebra.ac else 1
            counts = known[node] = Counter({node if node.symbol == VARIABLE else node.symbol: uses})
            for arg in node.args:
                for key, n in self._counts(arg, known).items():
                    counts[key] += n * self._factors.get(node.symbol, 1)
        return known[node]


def loop(rules: Presentation, rule: Equation) -> Node | None:
    """A term that the left side rewrites to, and that holds an instance of the left side again."""
    algebra, reducts = rules.algebra, [rule[1]]
    forms = list(filter(None, (rule, rules.extension(rule))))
    for reduct in islice(reducts, _REDUCTS):  # The list grows as it is read.
        for subterm in algebra.subterms(reduct):
            if any(rules.covers(form, subterm) for form in forms):
                return reduct
            if (result := rules.step(subterm)) is not None:
                reducts.append(algebra.replaced(reduct, subterm, result))
    return None
