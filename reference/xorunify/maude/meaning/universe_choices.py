"""The choices of universes that the variables of a command and of its equations allow."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import product

from xorunify.maude.language.printer import brief
from xorunify.maude.language.signature import Operator
from xorunify.maude.language.variables import variable_at
from xorunify.maude.meaning.least_sorts import SortsMatter
from xorunify.maude.meaning.recognition import Fragment
from xorunify_normalize.terms.term import Term, Var, name_of, subterms


class Survey:
    """Collects the sorts that occur in a command.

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
