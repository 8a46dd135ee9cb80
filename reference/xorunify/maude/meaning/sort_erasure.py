"""Shows that the sorts can be erased without changing the answer, except for sorts of names.

Each kind gets a *universe*: the one sort, or the kind itself, over which its other variables range.
If every term in sight lies in its universe under every substitution, and the equations apply
throughout it, then the unifiers are those that we find without sorts. There are two exceptions:

- A variable of a rule may have a smaller sort, if it is *pinned*: wherever the rule's operator
  stands, the term in that variable's place has its sort already.
- The command may hold terms outside the universe, such as a partial destructor or a list of
  messages, if no operator brings one back in. A well-sorted unifier is then still an instance of an
  unsorted one. That leaves a *doubt* whether ours are well sorted, which `sorted_steps` settles.

The same holds for variants. The free operators on top of their term may have any sorts, since no
step and no unifier involves them.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import chain, combinations

from xorunify.maude.language.cache import kept
from xorunify.maude.language.modules import Equation
from xorunify.maude.language.printer import brief
from xorunify.maude.language.signature import Operator, Profile, Sorts
from xorunify.maude.language.variables import variable_at
from xorunify.maude.meaning.least_sorts import SortsMatter, applied, require_least_sorts
from xorunify.maude.meaning.recognition import Fragment
from xorunify.maude.meaning.universes import Sorting, Survey
from xorunify_normalize.limits import Tick
from xorunify_normalize.terms.term import App, Term, Var, name_of, subterms


def find_sorting(
    fragment: Fragment,
    trees: Sequence[Term],
    sides: Sequence[Term],
    claimed: Sequence[tuple[Term, Term]],
    tick: Tick,
) -> Sorting:
    """Chooses universes for the trees, without a doubt if possible.

    Among the trees are the command's `sides`, and a transcript's bindings, which are `claimed`.
    """
    for operator in fragment.operators:
        require_least_sorts(fragment.signature, operator, tick)
    if fragment.verb.lists_variants:
        heads = {operator.symbol for operator, own in fragment.laws.equations.items() if own}
        sides = [tree for tree in subterms(sides) if name_of(tree) in heads]
    survey = Survey(fragment, trees)
    doubtful, refusals = [], []
    for universes in survey.candidates():
        try:
            sorting = _Trial(survey, Sorting(fragment, universes), tick).run(sides, claimed)
        except SortsMatter as refusal:
            refusals.append(refusal)
            continue
        if sorting.doubt is None:
            return sorting
        doubtful.append(sorting)
    if not doubtful:
        raise refusals[-1]
    return doubtful[0]


class _Trial:
    """Tests one choice of universes."""

    def __init__(self, survey: Survey, sorting: Sorting, tick: Tick) -> None:
        self._survey, self._sorting, self._tick = survey, sorting, tick
        self._fragment, self._universes = sorting.fragment, sorting.universes
        self._signature, self._laws = sorting.fragment.signature, sorting.fragment.laws

    def run(self, sides: Sequence[Term], claimed: Sequence[tuple[Term, Term]]) -> Sorting:
        sorts = self._sorting.lasting_sorts(self._survey.nodes, self._tick)
        sorting = replace(self._sorting, names=self._names(sorts))
        kept(self._laws, "_hold_in", tuple(self._universes.values()), self._require_laws_apply)
        sorting.require_values_inside(claimed, self._tick)
        if self._fragment.verb.lists_variants:  # A variant may have a variable for part of a sum.
            self._require_nothing_let_in(self._laws.sums or ())
        doubt = self._leaving({tree: sorts[tree] for tree in subterms(sides)})
        try:
            self._require_rules_apply(sorts)
            self._require_nothing_let_in(self._fragment.operators if doubt else self._of_wider())
        except SortsMatter as refusal:
            if not self._fragment.verb.reduces:
                raise
            doubt = refusal  # `reduce` has a single term, so replaying its steps settles this.
        if doubt and self._laws.powers:  # Steps in an exponent cannot be replayed on our terms.
            raise doubt
        return replace(sorting, doubt=doubt)

    def _names(self, sorts: Mapping[Term, Sorts]) -> dict[Term, str]:
        asked = self._survey.asked
        wanted = [sort for kind in asked for sort in asked[kind] if sort != self._universes[kind]]
        for one, other in combinations(wanted, 2):
            self._tick()
            for sort in self._signature.common_subsorts(one, other):
                raise SortsMatter(f"{one} and {other} share the subsort {sort}")
        if not wanted:
            return {}
        constants = [o() for o in self._fragment.operators if not o.arity]
        sorts = {**sorts, **self._sorting.lasting_sorts(constants, self._tick)}
        return {
            tree: sort
            for tree, own in sorts.items()
            if isinstance(tree, Var) or self._signature.operator(tree) in self._survey.namers
            for sort in wanted
            if sort in own
        }

    def _leaving(
        self, sorts: Mapping[Term, Sorts], offset: int | None = None
    ) -> SortsMatter | None:
        if (tree := self._sorting.outsider(sorts)) is None:
            return None
        cause = f"{self._shown(tree)} need not be in {self._range(tree)}"
        return SortsMatter(cause, offset)

    def _require_laws_apply(self) -> None:
        """The equations other than rules must hold throughout the universes, and stay in them."""
        rules = set(self._laws.rules)
        for law in chain.from_iterable(self._laws.equations.values()):
            if law not in rules:
                for x in self._narrow(law):
                    raise self._too_narrow(x, law)
                self._require_inside([law.left, law.right], law)
        self._require_free_regrouping()

    def _require_rules_apply(self, sorts: Mapping[Term, Sorts]) -> None:
        """Each rule must stay in the universes, and each of its narrow variables must be pinned.

        Only the top of a left side may lie outside, as it does where a destructor is partial.
        """
        rules, places = self._laws.rules, [sorts]
        places += [self._require_inside([*rule.left.args, rule.right], rule) for rule in rules]
        for rule in rules:
            narrow = self._narrow(rule)
            for known in places if narrow else ():
                for tree in (t for t in known if name_of(t) == name_of(rule.left)):
                    if (x := self._unpinned(narrow, rule.left, tree, known)) is not None:
                        where = f", and it may meet another sort in {self._shown(tree)}"
                        raise self._too_narrow(x, rule, where)

    def _require_inside(self, trees: Sequence[Term], equation: Equation) -> dict[Term, Sorts]:
        sorts = self._sorting.lasting_sorts(trees, self._tick, of_equation=True)
        if refusal := self._leaving(sorts, equation.offset):
            raise refusal
        return sorts

    def _narrow(self, equation: Equation) -> list[Var]:
        """The variables of the equation whose sort does not cover their universe."""
        above, universe = self._signature.above, self._sorting.universe
        leaves = (x for x in equation.nodes if isinstance(x, Var))
        return [x for x in leaves if variable_at(x).sort not in above(universe(x))]

    def _unpinned(
        self, narrow: Sequence[Var], left: Term, tree: Term, sorts: Mapping[Term, Sorts]
    ) -> Var | None:
        """A variable that could meet a term of another sort, when the left side meets the tree."""
        self._tick()
        pinned: set[Term] = set()
        pairs = list(zip(left.args, tree.args, strict=True))
        for pattern, part in pairs:
            if isinstance(pattern, Var):
                pinned |= {pattern} if variable_at(pattern).sort in sorts[part] else set()
            elif self._keeps_its_top(pattern) and self._keeps_its_top(part):
                if name_of(pattern) != name_of(part):
                    return None
                pairs += zip(pattern.args, part.args, strict=True)
        return next((x for x in narrow if x not in pinned), None)

    def _keeps_its_top(self, tree: Term) -> bool:
        if isinstance(tree, Var):
            return variable_at(tree).is_fixed
        return not self._laws.equations.get(self._signature.operator(tree))

    def _of_wider(self) -> list[Operator]:
        """The operators of the equations, if a variable of theirs ranges beyond its universe.

        Narrowing puts such variables into the answer, so these operators must confine them to the
        universe.
        """
        nodes = self._laws.nodes
        above, universe = self._signature.above, self._sorting.universe
        if all(universe(x) in above(variable_at(x).sort) for x in nodes if isinstance(x, Var)):
            return []
        return [self._signature.operator(tree) for tree in nodes if isinstance(tree, App)]

    def _require_free_regrouping(self) -> None:
        """Unifiers split AC terms and products, and regroup the parts. All must stay in the
        universe.

        For a group, the test of its equations has already shown that joining stays inside.
        """
        bags = self._laws.bags
        self._require_nothing_let_in([*bags, *filter(None, self._laws.products or ())])
        for operator in bags:
            universe = self._universes[operator.kinds.range]
            inside = self._signature.above(universe)
            if universe not in applied(self._signature, operator, [inside, inside]):
                cause = f"{operator} need not join two terms of {universe} to a third"
                raise SortsMatter(cause, operator.first.offset)

    def _require_nothing_let_in(self, operators: Iterable[Operator]) -> None:
        for operator in operators:
            self._tick()
            if any(map(self._lets_in, (*operator.profiles, operator.kinds))):
                cause = f"{operator} takes more than the command's variables range over"
                raise SortsMatter(cause, operator.first.offset)

    def _lets_in(self, profile: Profile) -> bool:
        def inside(sort: str) -> bool:
            return self._universes[self._signature.kind(sort)] in self._signature.above(sort)

        return inside(profile.range) and not all(map(inside, profile.domain))

    def _too_narrow(self, x: Term, equation: Equation, more: str = "") -> SortsMatter:
        return SortsMatter(
            f"the sort of {self._shown(x)} cannot be expressed: its equation holds for "
            f"{variable_at(x).sort}, but not for all of {self._range(x)}{more}",
            equation.offset,
        )

    def _range(self, tree: Term) -> str:
        """Names the tree's universe for a message, with the variable that determines it."""
        universe = self._sorting.universe(tree)
        x = self._survey.asked.get(self._signature.kind(universe), {}).get(universe)
        return universe if x is None else f"{universe}, the sort of {self._shown(x)}"

    def _shown(self, tree: Term) -> str:
        return brief(tree, self._signature)
