"""Robinson's algorithm, which declines XOR and inverses, with and without a mistake."""

from xorunify import Substitution, Var
from xorunify.model.problem import nodes
from xorunify_normalize.terms.term import name_of, variables


def robinson(problem, occurs=lambda x, written, value: x in variables([value])):
    if {"xor", "inv"} & set(map(name_of, nodes(problem))):
        raise NotImplementedError
    unifier, pending = Substitution(), list(problem.equations)
    for pair in pending:  # The list grows as it is read.
        written = sorted(pair, key=lambda term: not isinstance(unifier.apply(term), Var))
        left, right = map(unifier.apply, written)
        if left is right:
            continue
        if isinstance(left, Var):
            if occurs(left, written, right):
                return []
            step = Substitution({left: right})
            unifier = Substitution({**{x: step.apply(t) for x, t in unifier.items()}, **step})
        elif left.symbol == right.symbol:
            pending += zip(left.args, right.args, strict=True)
        else:
            return []
    return [unifier]


def occurs_check_misses_aliases(problem):
    """Once X stands for Y, it still looks for X where it is about to bind Y."""
    return robinson(problem, lambda x, written, value: written[0] in variables([value]))


FAULTS = {occurs_check_misses_aliases: ("unsound", {"xor": False})}
