"""Shows that the sorts cannot change the answer, but for sorts of names.

Each kind gets a *universe*: the one sort, or the kind itself, over which its other variables range.
If every term in sight lies in its universe under every substitution, and the equations apply
throughout it, then the unifiers are those that we find without sorts.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import combinations, permutations

from xorunify.notations.maude.printer import brief
from xorunify.notations.maude.refusals import Refusal
from xorunify.notations.maude.signature import Operator, Profile, Signature
from xorunify.notations.maude.theories import Fragment
from xorunify_normalize.limits import Tick
from xorunify_normalize.terms.term import App, Term, Var, subterms


@dataclass(frozen=True)
class Sorting:
    universes: dict[str, str]  # By kind.
    names: dict[Term, str]  # The sort of each variable and constant in a sort of names.


def find_sorting(fragment: Fragment, trees: Sequence[Term], tick: Tick) -> Sorting:
    analysis = _Analysis(fragment, trees, tick)
    analysis.require_least_sorts()
    try:
        return analysis.sorting(prefer_kinds=True)
    except Refusal:
        return analysis.sorting(prefer_kinds=False)


def least_sort(signature: Signature, tree: Term) -> str:
    """The sort that Maude prints with a result."""
    sorts: dict[Term, frozenset[str]] = {}
    for node in subterms([tree]):
        if isinstance(node, Var):
            sorts[node] = signature.above(signature.variable(node).sort)
        else:
            args = [sorts[arg] for arg in node.args]
            sorts[node] = _sorts_of(signature, signature.operator(node), args)
    return max(sorted(sorts[tree]), key=lambda sort: len(signature.above(sort)))


def _sorts_of(
    signature: Signature, operator: Operator, args: Sequence[frozenset[str]]
) -> frozenset[str]:
    """The sorts of an application, given those of its arguments."""

    def applied(*args: frozenset[str]) -> frozenset[str]:
        orders = permutations(args) if "comm" in operator.attributes else [args]
        fitting = (
            p
            for order in orders
            for p in operator.profiles
            if all(map(frozenset.__contains__, order, p.domain))
        )
        return frozenset([operator.kinds.range]).union(*(signature.above(p.range) for p in fitting))

    sorts = applied(*args[: operator.arity])
    for more in args[operator.arity :]:
        sorts = applied(sorts, more)
    return sorts


def _refusal(cause: str, offset: int | None = None) -> Refusal:
    return Refusal(f"the sorts could change the answer: {cause}", offset)


class _Analysis:
    def __init__(self, fragment: Fragment, trees: Sequence[Term], tick: Tick) -> None:
        self._fragment, self._signature, self._tick = fragment, fragment.signature, tick
        self._nodes = subterms(trees)
        self._equations = {
            equation.offset: subterms([equation.left, equation.right])
            for equations in fragment.equations.values()
            for equation in equations
        }
        self._asked = self._variable_sorts(self._nodes)
        self._stated = self._variable_sorts(t for nodes in self._equations.values() for t in nodes)
        with_laws = [*(fragment.sums or ()), *fragment.of_the_group]
        builders = [o for o in fragment.equations if o.arity or o in with_laws]
        self._built = {s for o in builders for p in o.profiles for s in self._above(p.range)}

    def _above(self, sort: str) -> frozenset[str]:
        return self._signature.above(sort)

    def _variable_sorts(self, nodes: Iterable[Term]) -> dict[str, list[str]]:
        variables = (self._signature.variable(t) for t in nodes if isinstance(t, Var))
        by_kind: dict[str, list[str]] = {}
        for sort in dict.fromkeys(v.sort for v in variables if not v.frozen):
            by_kind.setdefault(self._signature.kind(sort), []).append(sort)
        return by_kind

    def sorting(self, *, prefer_kinds: bool) -> Sorting:
        universes = {kind: self._universe(kind, prefer_kinds) for kind in self._signature.maximal}
        name_sorts = [
            s for kind, sorts in self._asked.items() for s in sorts if s != universes[kind]
        ]
        self._require_disjoint(name_sorts)
        self._require_equations_apply(universes)
        sorts = self._sorts_within(self._nodes, universes, None)
        self._require_free_regrouping(universes)
        for operator in self._fragment.equations:
            if not operator.arity:
                sorts[operator()] = _sorts_of(self._signature, operator, [])
        names = {t: sort for t in sorts if not t.args for sort in name_sorts if sort in sorts[t]}
        return Sorting(universes, names)

    def require_least_sorts(self) -> None:
        """Where a term has two sorts and no least one, Maude picks either."""
        for operator in self._fragment.equations:
            for p, q in combinations(dict.fromkeys(operator.profiles), 2):
                self._tick()
                ordered = p.range in self._above(q.range) or q.range in self._above(p.range)
                if not ordered and None not in map(self._common_subsort, p.domain, q.domain):
                    cause = f"{operator} can give both {p.range} and {q.range}"
                    raise _refusal(cause, operator.first.offset)

    def _common_subsort(self, *sorts: str) -> str | None:
        return next((s for s in self._signature.sorts if self._above(s).issuperset(sorts)), None)

    def _universe(self, kind: str, prefer_kinds: bool) -> str:
        asked = self._asked.get(kind, [])
        wide = [
            sort
            for sort in asked
            if sort == kind
            or sort in self._built
            or any(other != sort and sort in self._above(other) for other in asked)
        ]
        if len(wide) > 1:
            raise _refusal(
                f"variables range over both {wide[0]} and {wide[1]}, and neither holds only names"
            )
        stated = [sort for sort in self._stated.get(kind, []) if sort != kind]
        maximal = self._signature.maximal[kind]
        default = kind if prefer_kinds or len(maximal) > 1 else maximal[0]
        return max(wide or stated or [default], key=lambda sort: len(self._above(sort)))

    def _require_disjoint(self, name_sorts: Sequence[str]) -> None:
        for one, other in combinations(name_sorts, 2):
            self._tick()
            if (sort := self._common_subsort(one, other)) is not None:
                raise _refusal(f"{one} and {other} share the subsort {sort}")

    def _require_equations_apply(self, universes: dict[str, str]) -> None:
        wider = False
        for offset, nodes in self._equations.items():
            for kind, sorts in self._variable_sorts(nodes).items():
                for sort in sorts:
                    if sort not in self._above(universes[kind]):
                        cause = (
                            f"an equation holds for {sort}, but not for all of {universes[kind]}"
                        )
                        raise _refusal(cause, offset)
                    wider |= sort != universes[kind]
            self._sorts_within(nodes, universes, offset)
        # Narrowing puts an equation's variables in the answer. The operators above them must then
        # hold them to the universe.
        for nodes in self._equations.values() if wider else ():
            for operator in (self._signature.operator(t) for t in nodes if t.args):
                self._require_nothing_let_in(operator, universes)

    def _require_free_regrouping(self, universes: dict[str, str]) -> None:
        """Unifiers split bags and products, and join the parts anew. None may leave the universe.

        For a group, its equations have shown that joining stays inside.
        """
        fragment = self._fragment
        for operator in *fragment.bags, *filter(None, fragment.products or ()):
            self._tick()
            self._require_nothing_let_in(operator, universes)
        for operator in fragment.bags:
            universe = universes[operator.kinds.range]
            if universe not in _sorts_of(self._signature, operator, [self._above(universe)] * 2):
                cause = f"{operator} need not join two terms of {universe} to a third"
                raise _refusal(cause, operator.first.offset)

    def _require_nothing_let_in(self, operator: Operator, universes: dict[str, str]) -> None:
        if any(self._lets_in(p, universes) for p in (*operator.profiles, operator.kinds)):
            cause = f"{operator} takes more than the command's variables range over"
            raise _refusal(cause, operator.first.offset)

    def _lets_in(self, profile: Profile, universes: dict[str, str]) -> bool:
        def inside(sort: str) -> bool:
            return universes[self._signature.kind(sort)] in self._above(sort)

        return inside(profile.range) and not all(map(inside, profile.domain))

    def _sorts_within(
        self, nodes: Sequence[Term], universes: dict[str, str], equation: int | None
    ) -> dict[Term, frozenset[str]]:
        """The sorts that each node keeps under every substitution, once reduced or regrouped."""
        sorts: dict[Term, frozenset[str]] = {}
        for tree in nodes:
            self._tick()
            universe = universes[self._signature.kind_of(tree)]
            if isinstance(tree, App):
                operator = self._signature.operator(tree)
                own = _sorts_of(self._signature, operator, [sorts[arg] for arg in tree.args])
                if self._fragment.equations[operator] or "assoc" in operator.attributes:
                    own &= self._above(universe)
            elif equation is None:
                own = self._above(self._signature.variable(tree).sort)
            else:
                own = self._above(universe)
            if universe not in own:
                raise _refusal(f"{self._shown(tree)} need not be in {universe}", equation)
            sorts[tree] = own
        return sorts

    def _shown(self, tree: Term) -> str:
        return brief(tree, self._signature)
