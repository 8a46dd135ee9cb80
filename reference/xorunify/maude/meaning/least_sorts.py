"""The sorts that a tree has."""

from collections.abc import Iterable, Sequence
from functools import reduce
from itertools import combinations, permutations, product

from xorunify.maude.language.cache import kept
from xorunify.maude.language.prelude import BUILT_IN
from xorunify.maude.language.refusals import Refusal
from xorunify.maude.language.signature import Operator, Signature, Sorts
from xorunify.maude.language.variables import variable_at
from xorunify_normalize.limits import Tick
from xorunify_normalize.terms.term import Term, Var, subterms


class SortsMatter(Refusal):
    def __init__(self, cause: str, offset: int | None = None) -> None:
        super().__init__(f"the sorts could change the answer: {cause}", offset)


def sorts_of(signature: Signature, trees: Iterable[Term], tick: Tick) -> dict[Term, Sorts]:
    """The sorts of each node of the trees, without reducing or substituting anything."""
    sorts: dict[Term, Sorts] = {}
    for node in subterms(trees):
        tick()
        if isinstance(node, Var):
            sorts[node] = signature.above(variable_at(node).sort)
        else:
            args = [sorts[arg] for arg in node.args]
            sorts[node] = applied(signature, signature.operator(node), args)
    return sorts


def least_sort(signature: Signature, tree: Term, tick: Tick) -> str:
    """The sort that Maude prints with a result."""
    sorts = sorts_of(signature, [tree], tick)[tree]
    return max(sorted(sorts), key=lambda sort: len(signature.above(sort)))


def applied(signature: Signature, operator: Operator, args: Sequence[Sorts]) -> Sorts:
    """The sorts of an application, given those of its arguments."""
    if len(args) > operator.arity:  # The operator is associative, and the tree is flat.
        return reduce(lambda left, right: applied(signature, operator, (left, right)), args)
    key = operator, tuple(args)
    return kept(signature, "_applied", key, lambda: _applied(signature, operator, args))


def _applied(signature: Signature, operator: Operator, args: Sequence[Sorts]) -> Sorts:
    orders = permutations(args) if "comm" in operator.attributes else [args]
    fitting = (
        profile.range
        for order in orders
        for profile in operator.profiles
        if all(map(frozenset.__contains__, order, profile.domain))
    )
    return frozenset([operator.kinds.range]).union(*map(signature.above, fitting))


def require_sorts_where_total(signature: Signature, trees: Iterable[Term], tick: Tick) -> None:
    """Refuses a term that lacks a sort although all ground terms of its kind have one.

    Such a term holds a variable of a kind. Maude takes it to have a sort in some steps, and not in
    others.
    """
    for tree, sorts in sorts_of(signature, trees, tick).items():
        if tree.args and sorts <= kept(signature, "_total", (), lambda: _total_kinds(signature)):
            operator = signature.operator(tree)
            raise SortsMatter(
                f"{operator} is total, but lies above a variable that has only a kind"
            )


def _total_kinds(signature: Signature) -> set[str]:
    """The kinds that Maude calls error-free: they have one top sort, which each operator gives."""
    tops = {kind: top for kind, (top, *others) in signature.maximal.items() if not others}

    def is_total(operator: Operator) -> bool:
        kinds = operator.kinds
        return any(
            profile.range != kinds.range
            and all(
                s in (k, tops.get(k)) for s, k in zip(profile.domain, kinds.domain, strict=True)
            )
            for profile in operator.profiles
        )

    operators = [o for o in signature.operators.values() if BUILT_IN not in o.attributes]
    while lost := {o.kinds.range for o in operators if not is_total(o)} & tops.keys():
        tops = {kind: top for kind, top in tops.items() if kind not in lost}
    return set(tops)


def require_least_sorts(signature: Signature, operator: Operator, tick: Tick) -> None:
    """Refuses an operator that is not preregular: Maude picks any sort if none is the least."""
    if operator.arity or len(operator.profiles) > 1:
        kept(operator, "_preregular", (), lambda: _require_preregular(signature, operator, tick))


def _require_preregular(signature: Signature, operator: Operator, tick: Tick) -> None:
    above, profiles = signature.above, dict.fromkeys(operator.profiles)
    if "comm" in operator.attributes:
        profiles |= dict.fromkeys(p._replace(domain=p.domain[::-1]) for p in profiles)
    for p, q in combinations(profiles, 2):
        tick()
        if p.range in above(q.range) or q.range in above(p.range):
            continue
        for args in product(*map(signature.common_subsorts, p.domain, q.domain)):
            tick()
            sorts = applied(signature, operator, list(map(above, args)))
            if not any(above(sort) == sorts for sort in sorts):
                cause = f"{operator} can give both {p.range} and {q.range}"
                raise SortsMatter(cause, operator.first.offset)
    if "comm" in operator.attributes and not _ignores_order(signature, operator, tick):
        cause = f"the sort of {operator} depends on how Maude orders and groups its arguments"
        raise SortsMatter(cause, operator.first.offset)


def _ignores_order(signature: Signature, operator: Operator, tick: Tick) -> bool:
    """Whether the sort of a term is the same for every order and grouping of its arguments.

    Maude mirrors each declaration of a commutative operator, unless one of its arguments is the
    kind.
    """
    kind, profiles = operator.kinds.range, operator.profiles
    lopsided = (p for p in profiles if p.domain.count(kind) == 1 and p.range != kind)
    if any(p._replace(domain=p.domain[::-1]) not in profiles for p in lopsided):
        return False
    if "assoc" not in operator.attributes:
        return True

    def join(left: Sorts, right: Sorts) -> Sorts:
        tick()
        return applied(signature, operator, [left, right])

    taken = {sort for p in profiles for sort in p.domain}
    arguments = {signature.above(sort) & taken for sort in (kind, *signature.sorts)}
    return all(
        join(join(x, y), z) == join(x, join(y, z))
        for x, y, z in product({sorts | {kind} for sorts in arguments}, repeat=3)
    )
