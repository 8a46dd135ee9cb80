"""Settles a doubt about sorts: Maude, which heeds them, must take each step that we take."""

from collections.abc import Mapping, Sequence

from xorunify.maude.language.printer import brief
from xorunify.maude.language.signature import Operator
from xorunify.maude.language.variables import variable_at
from xorunify.maude.meaning.least_sorts import SortsMatter, sorts_of
from xorunify.maude.meaning.universes import Sorting
from xorunify_normalize.limits import Tick
from xorunify_normalize.terms.term import App, Term, name_of, subterms, variables
from xorunify_normalize.theory.free_rewriting import matcher


class Replay:
    """Replays a reduction with sorts. `normal` maps each node of a command to its normal form,
    perhaps under a unifier.
    """

    def __init__(self, sorting: Sorting, normal: Mapping[Term, Term], tick: Tick) -> None:
        self._sorting, self._normal, self._tick = sorting, normal, tick
        self._laws, self._signature = sorting.fragment.laws, sorting.fragment.signature
        self._rules = set(self._laws.rules)
        self._sorts = sorts_of(self._signature, normal.values(), tick)
        # Maps each tree that has a subterm outside its universe to one such subterm.
        self._outsiders: dict[Term, Term] = {}
        for tree, own in self._sorts.items():
            below = (self._outsiders[arg] for arg in tree.args if arg in self._outsiders)
            if outsider := next(below, None if sorting.universe(tree) in own else tree):
                self._outsiders[tree] = outsider

    def require_same_steps(self) -> None:
        """Arguments are reduced first, so each node takes at most one step."""
        for tree, result in self._normal.items():
            self._tick()
            if isinstance(tree, App) and self._laws.equations.get(self._signature.operator(tree)):
                operator = self._signature.operator(tree)
                args = [self._normal[arg] for arg in tree.args]
                if not self._is_unchanged(operator, args, result):
                    self._require_step(operator, args)

    def _is_unchanged(self, operator: Operator, args: Sequence[Term], result: Term) -> bool:
        if "assoc" not in operator.attributes:
            return operator(*args) is result
        flat = [t for arg in args for t in (arg.args if name_of(arg) == operator.symbol else [arg])]
        is_on_top = name_of(result) == operator.symbol
        return is_on_top and sorted(map(id, flat)) == sorted(map(id, result.args))

    def _require_step(self, operator: Operator, args: Sequence[Term]) -> None:
        redex, refusal = operator(*args), None
        for rule in filter(self._rules.__contains__, self._laws.equations[operator]):
            if (found := matcher(rule.left, redex)) is None:
                continue
            values = {x: found[x] for x in variables([rule.left])}
            misfits = [x for x, t in values.items() if variable_at(x).sort not in self._sorts[t]]
            if not misfits:
                # An inverse on the right side may take a step of its own.
                operators = [self._signature.operator(t) for t in subterms([rule.right]) if t.args]
                if self._laws.inverse in operators:
                    self._require_laws_apply(redex, list(values.values()))
                return
            x = misfits[0]
            cause = f"{self._shown(x)} would stand for {self._shown(values[x])}"
            refusal = SortsMatter(
                f"{cause}, which need not be in {variable_at(x).sort}", rule.offset
            )
        if refusal is not None:
            raise refusal
        self._require_laws_apply(redex, args)

    def _require_laws_apply(self, redex: Term, parts: Sequence[Term]) -> None:
        """The laws of XOR, the inverse and a group are known to hold only inside the universe."""
        for outsider in filter(None, map(self._outsiders.get, parts)):
            raise SortsMatter(
                f"the equations reduce {self._shown(redex)} if {self._shown(outsider)} is in "
                f"{self._sorting.universe(outsider)}, which it need not be"
            )

    def _shown(self, tree: Term) -> str:
        return brief(tree, self._signature)
