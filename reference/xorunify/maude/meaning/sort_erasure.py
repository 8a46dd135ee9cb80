"""Shows that the sorts cannot change the answer, but for sorts of names.

Each kind gets a *universe*: the one sort, or the kind itself, over which its other variables range.
If every term in sight lies in its universe under every substitution, and the equations apply
throughout it, then the unifiers are those that we find without sorts. There are two ways out:

- A variable of a rule may have a smaller sort, if it is *pinned*: wherever the rule's operator
  stands, the term in that variable's place has its sort already.
- The command may hold terms outside the universe, such as a partial destructor or a list of
  messages, if no operator brings one back in. A unifier with sorts is then still an instance of one
  without. That leaves a *doubt* whether each of ours is one with sorts, which `replay` settles.
"""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import combinations

from xorunify.maude.language.commands import Use
from xorunify.maude.language.modules import Equation
from xorunify.maude.language.printer import brief
from xorunify.maude.language.signature import Operator, Profile
from xorunify.maude.meaning.least_sorts import Sorts, SortsMatter, applied, require_least_sorts
from xorunify.maude.meaning.recognition import Fragment
from xorunify.maude.meaning.universe_choices import Survey
from xorunify.maude.meaning.universes import Sorting
from xorunify_normalize.limits import Tick
from xorunify_normalize.terms.term import App, Term, Var, name_of, subterms, variables


def find_sorting(
    fragment: Fragment, sides: Sequence[Term], claimed: Sequence[tuple[Term, Term]], tick: Tick
) -> Sorting:
    """One without a doubt, if there is one. `claimed` holds all bindings of a transcript."""
    for operator in fragment.equations:
        require_least_sorts(fragment.signature, operator, tick)
    survey = Survey(fragment, [*sides, *(tree for pair in claimed for tree in pair)], tick)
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
        self._signature = sorting.fragment.signature

    def run(self, sides: Sequence[Term], claimed: Sequence[tuple[Term, Term]]) -> Sorting:
        sorts = self._sorting.lasting_sorts(self._survey.nodes, self._tick)
        sorting = replace(self._sorting, names=self._names(sorts))
        rules = dict.fromkeys(self._fragment.rules)
        self._require_laws_apply([e for e in self._survey.equations if e not in rules])
        self._require_free_regrouping()
        sorting.require_values_inside(claimed, self._tick)
        doubt = self._leaving(self._sorting.lasting_sorts(sides, self._tick))
        try:
            self._require_rules_apply(rules, sorts)
            self._require_nothing_let_in(self._fragment.equations if doubt else self._of_wider())
        except SortsMatter as refusal:
            if self._fragment.use is not Use.REWRITING:
                raise
            doubt = refusal  # One term is reduced in one way, so its steps tell all.
        if doubt and self._fragment.powers:  # An exponent is no term of ours, to replay a step on.
            raise doubt
        return replace(sorting, doubt=doubt)

    def _names(self, sorts: Mapping[Term, Sorts]) -> dict[Term, str]:
        asked = self._survey.asked
        wanted = [sort for kind in asked for sort in asked[kind] if sort != self._universes[kind]]
        for one, other in combinations(wanted, 2):
            self._tick()
            if (sort := self._signature.common_subsort(one, other)) is not None:
                raise SortsMatter(f"{one} and {other} share the subsort {sort}")
        constants = [o() for o in self._fragment.equations if not o.arity]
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

    def _require_laws_apply(self, laws: Sequence[Equation]) -> None:
        for law in laws:
            for x in self._narrow(law):
                raise self._too_narrow(x, law)
            self._require_inside([law.left, law.right], law)

    def _require_rules_apply(
        self, rules: Collection[Equation], sorts: Mapping[Term, Sorts]
    ) -> None:
        """The top of a left side may be outside, as it is where a destructor is partial."""
        places = [sorts]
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
        """Its variables that do not cover their universe."""
        return [
            x
            for x in variables([equation.left, equation.right])
            if self._sort(x) not in self._signature.above(self._sorting.universe(x))
        ]

    def _unpinned(
        self, narrow: Sequence[Var], left: Term, tree: Term, sorts: Mapping[Term, Sorts]
    ) -> Var | None:
        """A variable that could meet a term of another sort, when the left side meets the tree."""
        self._tick()
        pinned: set[Term] = set()
        pairs = list(zip(left.args, tree.args, strict=True))
        for pattern, part in pairs:
            if isinstance(pattern, Var):
                pinned |= {pattern} if self._sort(pattern) in sorts[part] else set()
            elif self._keeps_its_top(pattern) and self._keeps_its_top(part):
                if name_of(pattern) != name_of(part):
                    return None
                pairs += zip(pattern.args, part.args, strict=True)
        return next((x for x in narrow if x not in pinned), None)

    def _keeps_its_top(self, tree: Term) -> bool:
        if isinstance(tree, Var):
            return self._signature.variable(tree).is_fixed
        return not self._fragment.equations[self._signature.operator(tree)]

    def _of_wider(self) -> list[Operator]:
        """Narrowing puts an equation's variables in the answer. If some range beyond the universe,
        then the operators of the equations must hold them to it.
        """
        nodes = subterms(side for e in self._survey.equations for side in (e.left, e.right))
        above, universe = self._signature.above, self._sorting.universe
        if all(universe(x) in above(self._sort(x)) for x in nodes if isinstance(x, Var)):
            return []
        return [self._signature.operator(tree) for tree in nodes if isinstance(tree, App)]

    def _require_free_regrouping(self) -> None:
        """Unifiers split bags and products, and join the parts anew. None may leave the universe.

        For a group, its equations have shown that joining stays inside.
        """
        bags = self._fragment.bags
        self._require_nothing_let_in([*bags, *filter(None, self._fragment.products or ())])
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
            f"{self._sort(x)}, but not for all of {self._range(x)}{more}",
            equation.offset,
        )

    def _range(self, tree: Term) -> str:
        """Its universe, with the variable that makes it so."""
        universe = self._sorting.universe(tree)
        x = self._survey.asked.get(self._signature.kind(universe), {}).get(universe)
        return universe if x is None else f"{universe}, the sort of {self._shown(x)}"

    def _sort(self, variable: Term) -> str:
        return self._signature.variable(variable).sort

    def _shown(self, tree: Term) -> str:
        return brief(tree, self._signature)
