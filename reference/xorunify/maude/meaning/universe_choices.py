"""The sorts of the variables in sight, and the universes that these allow."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import product

from xorunify.maude.language.printer import brief
from xorunify.maude.language.signature import Operator
from xorunify.maude.meaning.least_sorts import SortsMatter
from xorunify.maude.meaning.recognition import Fragment
from xorunify_normalize.limits import Tick
from xorunify_normalize.terms.term import Term, Var, name_of, subterms


class Survey:
    """`asked` has the variables of the command and its replies. `namers` give nothing but names."""

    def __init__(self, fragment: Fragment, trees: Sequence[Term], tick: Tick) -> None:
        self._fragment, self._signature, self._tick = fragment, fragment.signature, tick
        self.nodes = subterms(trees)
        self.equations = [equation for own in fragment.equations.values() for equation in own]
        stated = subterms(side for e in self.equations for side in (e.left, e.right))
        self.asked, self._stated = self._variables(self.nodes), self._variables(stated)
        self.namers = self._namers(stated)
        with_laws = [*(fragment.sums or ()), *fragment.of_the_group]
        builders = [o for o in fragment.equations if o not in self.namers or o in with_laws]
        self._built = {
            sort for o in builders for p in o.profiles for sort in self._signature.above(p.range)
        }

    def _variables(self, nodes: Iterable[Term]) -> dict[str, dict[str, Term]]:
        """For each kind, a variable of each sort."""
        by_kind: dict[str, dict[str, Term]] = {}
        for tree in nodes:
            if isinstance(tree, Var) and not (variable := self._signature.variable(tree)).is_fixed:
                kind = self._signature.kind(variable.sort)
                by_kind.setdefault(kind, {}).setdefault(variable.sort, tree)
        return by_kind

    def _namers(self, stated: Sequence[Term]) -> set[Operator]:
        """Constants, and the free operators that only number names, as in Tamarin's f(1), f(2)."""
        signature = self._signature

        def is_constant(tree: Term) -> bool:
            return signature.variable(tree).is_fixed if isinstance(tree, Var) else not tree.args

        compound = (t for t in self.nodes if not all(map(is_constant, t.args)))
        excluded = set(map(name_of, [*stated, *compound]))
        greatest = {sort for kind, sorts in signature.maximal.items() for sort in (kind, *sorts)}
        return {
            o
            for o in self._fragment.equations
            if not o.arity
            or not (
                o.symbol in excluded
                or "assoc" in o.attributes
                or any(p.range in greatest for p in o.profiles)
            )
        }

    def candidates(self) -> Iterator[dict[str, str]]:
        """A kind without a variable that decides takes a sort of the equations, lowest first."""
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
