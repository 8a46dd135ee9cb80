"""What remains of a module's sorts in one command: a universe for each kind, and sorts of names.

The *universe* of a kind is the sort over which its variables range, other than those for names.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from xorunify.maude.language.printer import brief
from xorunify.maude.language.signature import Sorts
from xorunify.maude.language.variables import variable_at
from xorunify.maude.meaning.least_sorts import SortsMatter, applied
from xorunify.maude.meaning.recognition import Fragment
from xorunify_normalize.limits import Tick
from xorunify_normalize.terms.term import Term, Var, subterms


@dataclass(frozen=True)
class Sorting:
    """A choice of universes. With a `doubt`, it holds only for unifiers that pass a `Replay`."""

    fragment: Fragment
    universes: dict[str, str]  # By kind.
    names: dict[Term, str] = field(default_factory=dict)  # Each name's sort of names.
    doubt: SortsMatter | None = None

    def universe(self, tree: Term) -> str:
        return self.universes[self.fragment.signature.kind_of(tree)]

    def lasting_sorts(
        self, trees: Iterable[Term], tick: Tick, *, of_equation: bool = False
    ) -> dict[Term, Sorts]:
        """The sorts that each node keeps under every substitution, once reduced or regrouped.

        A variable of an equation is only ever matched with terms of the universe.
        """
        signature, equations = self.fragment.signature, self.fragment.laws.equations
        sorts: dict[Term, Sorts] = {}
        for tree in subterms(trees):
            tick()
            if isinstance(tree, Var):
                sort = variable_at(tree).sort
                if of_equation and sort in signature.above(self.universe(tree)):
                    sort = self.universe(tree)
                sorts[tree] = signature.above(sort)
                continue
            operator = signature.operator(tree)
            sorts[tree] = applied(signature, operator, [sorts[arg] for arg in tree.args])
            if equations.get(operator) or "assoc" in operator.attributes:
                sorts[tree] &= signature.above(self.universe(tree))
        return sorts

    def outsider(self, sorts: Mapping[Term, Sorts]) -> Term | None:
        """The first node that is not in its universe."""
        return next((tree for tree, own in sorts.items() if self.universe(tree) not in own), None)

    def require_values_inside(self, bindings: Iterable[tuple[Term, Term]], tick: Tick) -> None:
        """Refuses a binding whose value could leave its universe.

        If a variable of a sort of names is bound to a name, the solver judges their sorts.
        """
        signature = self.fragment.signature
        for x, value in bindings:
            if x in self.names and value in self.names:
                continue
            if (part := self.outsider(self.lasting_sorts([value], tick))) is not None:
                raise SortsMatter(
                    f"{brief(x, signature)} would {'stand for' if part is value else 'hold'} "
                    f"{brief(part, signature)}, which need not be in {self.universe(part)}"
                )
