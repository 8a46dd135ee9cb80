"""What remains of a module's sorts in one command: a universe for each kind, and sorts of names.

The *universe* of a kind is the sort over which its variables range, other than those for names.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import product

from xorunify.maude.language.printer import brief
from xorunify.maude.language.signature import Operator, Sorts
from xorunify.maude.language.variables import variable_at
from xorunify.maude.meaning.least_sorts import SortsMatter, applied
from xorunify.maude.meaning.recognition import Fragment
from xorunify_normalize.limits import Tick
from xorunify_normalize.terms.term import Term, Var, name_of, subterms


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


class Survey:
    """Collects the sorts that occur in a command, and offers the universes that they allow.

    `asked` has the variables of the command and of its reply, by kind and sort. `namers` are the
    operators that build nothing but names.
    """

    def __init__(self, fragment: Fragment, trees: Sequence[Term]) -> None:
        self._fragment, self._signature = fragment, fragment.signature
        self.nodes = subterms(trees)
        self.asked, self._stated = map(self._variables, (self.nodes, fragment.laws.nodes))
        self.namers = self._namers()
        with_laws = [*(fragment.laws.sums or ()), *fragment.laws.of_the_group]
        builders = [o for o in fragment.operators if o not in self.namers or o in with_laws]
        self._built = {
            sort for o in builders for p in o.profiles for sort in self._signature.above(p.range)
        }

    def _variables(self, nodes: Iterable[Term]) -> dict[str, dict[str, Term]]:
        """For each kind and each sort in it, one variable of that sort among the nodes."""
        by_kind: dict[str, dict[str, Term]] = {}
        for tree in nodes:
            if isinstance(tree, Var) and not (variable := variable_at(tree)).is_fixed:
                kind = self._signature.kind(variable.sort)
                by_kind.setdefault(kind, {}).setdefault(variable.sort, tree)
        return by_kind

    def _namers(self) -> set[Operator]:
        """Constants, and the free operators that only number names, as in Tamarin's f(1), f(2)."""
        signature = self._signature

        def is_constant(tree: Term) -> bool:
            return variable_at(tree).is_fixed if isinstance(tree, Var) else not tree.args

        compound = (t for t in self.nodes if not all(map(is_constant, t.args)))
        excluded = set(map(name_of, [*self._fragment.laws.nodes, *compound]))
        greatest = {sort for kind, sorts in signature.maximal.items() for sort in (kind, *sorts)}
        return {
            o
            for o in self._fragment.operators
            if not o.arity
            or not (
                o.symbol in excluded
                or "assoc" in o.attributes
                or any(p.range in greatest for p in o.profiles)
            )
        }

    def candidates(self) -> Iterator[dict[str, str]]:
        """Yields the choices to try.

        Where no variable of the command decides a kind's universe, the sorts of the equations'
        variables are tried, the lowest first.
        """
        options = {kind: self._options(kind) for kind in self._signature.maximal}
        tried: list[dict[str, str]] = []
        for rank, prefer_kinds in product(
            range(max(map(len, options.values())) or 1), (True, False)
        ):
            universes = {}
            for kind, maximal in self._signature.maximal.items():
                sorts = options[kind] or [kind if prefer_kinds or len(maximal) > 1 else maximal[0]]
                universes[kind] = sorts[min(rank, len(sorts) - 1)]
            if universes not in tried:
                tried.append(universes)
                yield universes

    def _options(self, kind: str) -> list[str]:
        def from_below(sorts: Iterable[str]) -> list[str]:
            return sorted(sorts, key=lambda sort: -len(above(sort)))

        above, asked = self._signature.above, self.asked.get(kind, {})
        wide = from_below(
            sort
            for sort in asked
            if sort == kind
            or sort in self._built
            or any(other != sort and sort in above(other) for other in asked)
        )
        if len(wide) > 1:
            low, high = (brief(asked[sort], self._signature) for sort in (wide[0], wide[-1]))
            raise SortsMatter(
                f"the sort of {low} cannot be expressed beside that of {high}, as variables range "
                f"over both {wide[0]} and {wide[-1]}, and neither holds only names"
            )
        return wide or from_below(sort for sort in self._stated.get(kind, {}) if sort != kind)
