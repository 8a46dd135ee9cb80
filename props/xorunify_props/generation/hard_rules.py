"""Hard sums of destructors: symbols that head a rule, and so may or may not stay on top."""

from xorunify import Rule, Term, Var
from xorunify_normalize.terms.substitution import substitute
from xorunify_normalize.terms.term import variables, with_args
from xorunify_normalize.theory.theory import Theory, every_rule
from xorunify_props.generation.drawing import Draw, HardSum
from xorunify_props.generation.editing import occurrences, replaced
from xorunify_props.generation.shape import Shape


def mix(shape: Shape) -> list[HardSum]:
    return [_opened, _nested, _cyclic, _rebuilt, *[_twins] * 5, *[_rivals] * 2]


def applied_rules(theory: Theory) -> list[Rule]:
    """The rules whose left side has arguments."""
    return [rule for rule in every_rule(theory) if rule.left.args]


def _rule(draw: Draw) -> Rule:
    """Prefers a rule with a pattern among its arguments, since any other nearly always applies."""
    rules = applied_rules(draw.shape.theory)
    return draw.pick(
        [rule for rule in rules if any(arg.args for arg in rule.left.args)] * 3 + rules
    )


def _instance(draw: Draw, rule: Rule) -> list[Term]:
    """A redex, and what it reduces to."""
    names: dict[str, list[Term]] = {
        sort: [*own, *constants] for sort, (own, constants) in draw.shape.sorted.items()
    }
    values: dict[Var, Term] = {
        x: draw.pick(names[x.sort]) if x.sort else draw.small() for x in variables([rule.left])
    }
    return substitute(values, [rule.left, rule.right])


def _place(draw: Draw, redex: Term) -> int:
    """The index of an argument, if possible of one that is neither variable nor constant."""
    return draw.pick([i for i, arg in enumerate(redex.args) if arg.args] or [0])


def _blurred(draw: Draw, redex: Term, x: Var) -> Term:
    """Replaces a subterm of the redex, if possible a compound one, by X or X + t."""
    places = list(occurrences([redex]))[1:]
    position, hidden = draw.pick([place for place in places if place[1].args] or places)
    mask = [draw.small()] if draw.choose(4) == 3 else []
    draw.wishes[x] = hidden ^ mask[0] if mask else hidden
    return replaced([redex], position, x ^ mask[0] if mask else x)[0]


def _opened(draw: Draw, half: bool) -> list[Term]:
    """sdec(X + b, k) + a: the rule applies only to some instances. Or the redex stays whole."""
    redex, result = _instance(draw, _rule(draw))
    term = redex if draw.choose(4) == 3 else _blurred(draw, redex, draw.variable())
    return [term] if half else [term, draw.pick([result, draw.small()])]


def _twins(draw: Draw, half: bool) -> list[Term]:
    """sdec(X, k) + sdec(Y, k): equal arguments are only one way to be equal."""
    redex, _ = _instance(draw, _rule(draw))
    place = _place(draw, redex)
    x, y = draw.distinct(2)
    draw.wishes[x] = redex.args[place]
    arguments = x, draw.one_of(y, y, y, y ^ draw.small())
    return [replaced([redex], (0, place), argument)[0] for argument in arguments]


def _rivals(draw: Draw, half: bool) -> list[Term]:
    """sdec(X, K) + sdec(Y, K) + a: each may be reduced, or cancel against another."""
    rule = _rule(draw)
    redex, _ = _instance(draw, rule)
    summands: list[Term] = []
    for x in draw.distinct(draw.pick([2, 2, 2, 3])):
        summands.append(_blurred(draw, redex, x))
        if draw.choose(3) == 2:
            redex, _ = _instance(draw, draw.pick([rule, _rule(draw)]))
    return summands + [draw.term(3, []) for _ in range(0 if half else draw.choose(2))]


def _nested(draw: Draw, half: bool) -> list[Term]:
    """fst(snd(X)) + snd(Y): the inner destructor must make the outer one's redex."""
    x, y = draw.distinct(2)
    outer, inner = (_blurred(draw, _instance(draw, _rule(draw))[0], x) for _ in range(2))
    other = _blurred(draw, _instance(draw, _rule(draw))[0], y)
    return [*substitute({x: inner}, [outer]), *[draw.pick([other, draw.small()])] * (not half)]


def _cyclic(draw: Draw, half: bool) -> list[Term]:
    """X + sdec(X + Y, k): the occurs check fails, unless a rule offers a way out."""
    x = draw.variables[0]
    term = _blurred(draw, _instance(draw, _rule(draw))[0], x)
    inside = draw.pick([x, x ^ draw.variable(), draw.applied(draw.pick(draw.shape.heads), x)])
    return [x, *substitute({x: inside}, [term]), *[draw.small()] * draw.choose(2)]


def _rebuilt(draw: Draw, half: bool) -> list[Term]:
    """X + senc(sdec(X, k), k): X is taken apart, and put together again."""
    x = draw.variables[0]
    redex, result = _instance(draw, _rule(draw))
    i = _place(draw, redex)
    whole = draw.wishes[x] = redex.args[i]
    (part,) = replaced([redex], (0, i), draw.one_of(x, x, x ^ draw.variable()))
    return [x, with_args(whole, [part if arg is result else arg for arg in whole.args])]
