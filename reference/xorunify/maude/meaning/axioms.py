"""The equations by which an operator is recognised, whatever its name and its variables."""

from collections.abc import Iterable, Sequence
from itertools import permutations

from xorunify.maude.language.cache import kept
from xorunify.maude.language.modules import Equation
from xorunify.maude.language.signature import Operator, Signature
from xorunify_normalize.terms.substitution import substitute
from xorunify_normalize.terms.term import App, Term, Var, name_of, variables

Law = tuple[Term, Term]
X, Y, Z = Var("X"), Var("Y"), Var("Z")


def states(equation: Equation, law: Law, signature: Signature) -> bool:
    """Whether the equation is the law, modulo AC and a renaming of its variables."""
    if name_of(equation.left) != name_of(law[0]) or len(equation.left.args) != len(law[0].args):
        return False
    # A module is recognised anew for each set of operators that a command reaches.
    key = equation.left, equation.right, law
    return kept(signature, "_states", key, lambda: _is_renaming(equation, law, signature))


def _is_renaming(equation: Equation, law: Law, signature: Signature) -> bool:
    own, wanted = variables([equation.left, equation.right]), variables(law)
    if len(own) != len(wanted):
        return False
    key = signature.modulo_ac([equation.left, equation.right])
    renamings = (dict(zip(wanted, order, strict=True)) for order in permutations(own))
    return any(signature.modulo_ac(substitute(renaming, law)) == key for renaming in renamings)


def missing(equations: Sequence[Equation], laws: Sequence[Law], signature: Signature) -> list[Law]:
    return [law for law in laws if not any(states(e, law, signature) for e in equations)]


def others(equations: Sequence[Equation], laws: Sequence[Law], of: Signature) -> list[Equation]:
    """The equations that state none of the laws."""
    return [e for e in equations if not any(states(e, law, of) for law in laws)]


def operators_in(equations: Iterable[Equation], arity: int, of: Signature) -> list[Operator]:
    trees = (tree for equation in equations for tree in equation.nodes)
    return list(
        dict.fromkeys(of.operator(t) for t in trees if isinstance(t, App) and len(t.args) == arity)
    )


def text(law: Law, signature: Signature) -> str:
    """The law in prefix form, for a message."""

    def written(tree: Term) -> str:
        name = tree.name if isinstance(tree, Var) else signature.operator(tree).name
        return f"{name}({', '.join(map(written, tree.args))})" if tree.args else name

    return " = ".join(map(written, law)).replace("`", "")


def exclusive_or(plus: Operator, zero: Operator) -> list[Law]:
    return [(plus(X, zero()), X), (plus(X, X), zero())]


def cancelling_in_a_sum(plus: Operator) -> Law:
    """The extension of X + X = 0 to longer sums. `reduce` adds it, but narrowing does not."""
    return plus(X, X, Y), Y


def involution(inverse: Operator) -> Law:
    return inverse(inverse(X)), X


def powers(power: Operator, times: Operator, one: Operator) -> list[Law]:
    return [(power(power(X, Y), Z), power(X, times(Y, Z))), (power(X, one()), X)]


def neutral_base(power: Operator, neutral: Operator) -> Law:
    return power(neutral(), X), neutral()


def abelian_group(times: Operator, over: Operator, one: Operator) -> list[Law]:
    """Lankford's presentation, which has finitely many variants."""
    return [
        (times(X, one()), X),
        (times(X, over(X)), one()),
        (times(X, over(X), Y), Y),
        involution(over),
        (over(one()), one()),
        (times(over(X), over(Y)), over(times(X, Y))),
        (times(over(X), over(Y), Z), times(over(times(X, Y)), Z)),
        (times(over(times(X, Y)), Y), over(X)),
        (times(over(times(X, Y)), Y, Z), times(over(X), Z)),
        (over(times(over(X), Y)), times(X, over(Y))),
    ]
