"""What is left of the sorts of a module in one command: universes, and sorts of names."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from xorunify.maude.language.printer import brief
from xorunify.maude.meaning.least_sorts import Sorts, SortsMatter, applied
from xorunify.maude.meaning.recognition import Fragment
from xorunify_normalize.limits import Tick
from xorunify_normalize.terms.term import Term, Var, subterms


@dataclass(frozen=True)
class Sorting:
    """With a `doubt`, it holds only for the unifiers that pass a `Replay`."""

    fragment: Fragment
    universes: dict[str, str]  # By kind.
    names: dict[Term, str] = field(default_factory=dict)  # What is in a sort of names, and which.
    doubt: SortsMatter | None = None

    def universe(self, tree: Term) -> str:
        return self.universes[self.fragment.signature.kind_of(tree)]

    def lasting_sorts(
        self, trees: Iterable[Term], tick: Tick, *, of_equation: bool = False
    ) -> dict[Term, Sorts]:
        """The sorts that each node keeps under every substitution, once reduced or regrouped.

        A variable of an equation is only ever matched with terms of the universe.
        """
        signature = self.fragment.signature
        sorts: dict[Term, Sorts] = {}
        for tree in subterms(trees):
            tick()
            inside = signature.above(self.universe(tree))
            if isinstance(tree, Var):
                sort = signature.variable(tree).sort
                sorts[tree] = inside if of_equation and sort in inside else signature.above(sort)
                continue
            operator = signature.operator(tree)
            sorts[tree] = applied(signature, operator, [sorts[arg] for arg in tree.args])
            if self.fragment.equations.get(operator) or "assoc" in operator.attributes:
                sorts[tree] &= inside
        return sorts

    def outsider(self, sorts: Mapping[Term, Sorts]) -> Term | None:
        """The first node that is not in its universe."""
        return next((tree for tree, own in sorts.items() if self.universe(tree) not in own), None)

    def require_values_inside(self, bindings: Iterable[tuple[Term, Term]], tick: Tick) -> None:
        """A name for a variable of a sort of names is for the solver to judge."""
        signature = self.fragment.signature
        for x, value in bindings:
            if x in self.names and value in self.names:
                continue
            if (part := self.outsider(self.lasting_sorts([value], tick))) is not None:
                raise SortsMatter(
                    f"{brief(x, signature)} would {'stand for' if part is value else 'hold'} "
                    f"{brief(part, signature)}, which need not be in {self.universe(part)}"
                )
