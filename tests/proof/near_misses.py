"""Forged proofs that a checker accepts if it tests only a part of a condition.

`forgeries.py` has a proof for each condition that is left out whole. These are for the smaller
slips that `mutants.py` makes, such as looking only at the first member of a list. Here a string
stands for the column of that term, or with a minus sign in a path, for its link taken backwards.
"""

from tests.proof.forgeries import BAGS, DECRYPT, FRESH, GROUP, NEW, NONE, POWERS, Forgery, X, Y, v
from xorunify import parse_problem
from xorunify.model.problem import nodes
from xorunify.proof.model import (
    Application,
    Balance,
    Bases,
    Cancel,
    Classify,
    Cycle,
    Excluded,
    Fill,
    Fixed,
    Gather,
    Instance,
    Largest,
    Leaf,
    Least,
    Level,
    Loop,
    Merge,
    Name,
    Narrow,
    Pairs,
    Parameter,
    Parity,
    Power,
    Redex,
    Returns,
    Rise,
    Share,
    Shorten,
    Split,
    Starve,
    Tally,
    Times,
    Zero,
)


def forge(problem, *tree, unifiers=(), otherwise="false"):
    """The forgery claims that the problem has no unifier, unless some are given."""
    terms = nodes(parse_problem(problem))

    def numbered(part):
        match part:
            case str() if part.startswith("-"):
                return -numbered(part[1:])
            case str() if part != "union":
                return terms.index(parse_problem(f"{problem}; {part} =? 0").equations[-1][0])
            case tuple() if hasattr(part, "_fields"):
                return part._make(map(numbered, part))
            case tuple() | list() | frozenset():
                return type(part)(map(numbered, part))
        return part

    return Forgery(problem, list(unifiers), numbered(list(tree)), otherwise)


def odd(atom, *others):
    """The parity rule, for an atom whose head none of the others has."""
    return Parity(v(atom, *others), atom)


def idle(theory, node):
    """Returns a proof that is valid except for its first node, which the claim does not need."""
    leaf = Leaf([Parameter(X, v("X"))], {X: [0]}, 0, NONE)
    return forge(theory + "X =? X", node, leaf, unifiers=[{}], otherwise="true")


def either_way(name, make, *members):
    """A fault among the members must be found whether it comes first or last."""
    return {f"{name}, first": make(*members), f"{name}, last": make(*reversed(members))}


def _merged_by_one_argument(s, t):
    left, right = f"f({s[0]}, {t[0]})", f"f({s[1]}, {t[1]})"
    return forge(f"X =? {left} + {right}", Merge((left, right), 1), odd("b", "c"))


def _leaf_of_zero(name):
    leaf = Leaf([Parameter(X, v("X")), Parameter(Y, v("Y"))], {X: [0], Y: [1]}, 0, NONE)
    return forge("X =? X; Y =? Y", leaf, unifiers=[{name: "0"}])


def _leaf_of_a(summands, unifier=0):
    return Leaf([Application("a", [])], {X: summands}, unifier, NONE)


def _beyond(problem, *tree, **claim):
    return forge(problem, *tree, **claim, otherwise="lookup")


ON_ATOMS = {
    **either_way("an argument differs", _merged_by_one_argument, "bc", "aa"),
    **either_way(
        "a witness does not follow",
        lambda *atoms: forge("X =? g(f(Y))", Cycle([(a, v(a)) for a in atoms], [])),
        "g(f(Y))",
        "f(Y)",
    ),
    **either_way(
        "a cycle lacks a case",
        lambda _, atom: forge("f(X) =? f(a)", Cycle([(atom, v("f(X)", "f(a)"))], [])),
        "f(X)",
        "f(a)",
    ),
    "just half of the names are constants": forge(
        FRESH + "consts n : fresh\nN =? n", odd("n", "N")
    ),
    "a sorted variable has no case for a constant": forge(
        FRESH + "consts n : fresh\nN =? n", Cancel(v("N", "n"), "N", [])
    ),
}

ON_CLAIMS = {
    "the first of two unifiers is none": forge(
        "X =? a", _leaf_of_a([0], 1), unifiers=[{}, {"X": "a"}]
    ),
    "the first of two equations fails": forge(
        "X =? a; X =? X", Leaf([Parameter(X, v("X"))], {X: [0]}, 0, NONE), unifiers=[{}]
    ),
    **either_way("a leaf is no instance at a variable", lambda x, _: _leaf_of_zero(x), "X", "Y"),
    **either_way(
        "a binding is ill-sorted",
        lambda s, t: forge(
            f"{FRESH}{s} =? a; {t} =? a", odd("a", "N"), unifiers=[{s: "a", t: "a"}]
        ),
        "N",
        "X",
    ),
    **either_way(
        "a summand is not defined",
        lambda *summands: _beyond("X =? a", _leaf_of_a(summands), unifiers=[{"X": "a"}]),
        2,
        0,
    ),
    "a unifier is far beyond the last": _beyond("X =? a", _leaf_of_a([0], 1)),
    "a disequation is far beyond the last": _beyond(
        "X =? a", Excluded([Application("a", [])], {X: [0]}, 1)
    ),
}

TWO_RULES = "rule d(p(M)) -> M\nrule d(q(M)) -> M\n"


def _one_refutation_for_both_rules(argument, which, other):
    """The atom `other` is the argument of the rule that does not match."""
    redex = f"d({argument})"
    return forge(
        f"{TWO_RULES}{redex} =? X",
        Narrow(redex, 1, [Instance([100, 101], 2), Instance([102, 103], 3)]),
        Redex(redex, which, [v("a"), v(argument), v(redex)]),
        odd(argument, other),
        odd(argument, other),
    )


ON_RULES = {
    "only one of two merged destructors is rigid": forge(
        DECRYPT + "sdec(a, k) =? sdec(Y, l)",
        Narrow("sdec(a, k)", 1, [Instance(NEW, 3)]),
        Merge(("sdec(a, k)", "sdec(Y, l)"), 2),
        odd("k", "l"),
        odd("a", 102),
    ),
    "the first rule matches": _one_refutation_for_both_rules("p(a)", 0, 103),
    "the last rule matches": _one_refutation_for_both_rules("q(a)", 1, 101),
    "an inverse in a left side is taken as rigid": forge(
        "rule dec(enc(M, K), inv(K)) -> M\ndec(X, k) =? a",
        Narrow("dec(X, k)", 1, [Instance([*NEW, 103], 2)]),
        odd("a", "dec(X, k)"),
        odd("k", 103),
    ),
    "a redex has another first argument": forge(
        DECRYPT + "sdec(b, k) =? X; senc(c, k) =? Y",
        Narrow("sdec(b, k)", 1, [Instance(NEW, 2)]),
        Redex("sdec(b, k)", 0, [v("c"), v("k"), v("senc(c, k)"), v("sdec(b, k)")]),
        odd("b", 102),
    ),
    "a rule is far beyond the last": _beyond(DECRYPT + "sdec(X, k) =? a", Redex(2, 2, [])),
}

RAISED = POWERS + "g^a =? X"
BY_A, THERE_AND_BACK = [(v("a"), 1)], ["g^a", "-g^a"]


def _start_taken_as_plain(*summands):
    power = f"({' + '.join(summands)})^a"
    start = Power(100, [power], BY_A, v(*summands), [], 1)
    return forge(f"{POWERS}{power} =? g", start, odd("g", 100))


ON_POWERS = {
    "two powers have the same arguments": forge(
        POWERS + "g^a^a =? X",
        Power(100, ["g^a"], BY_A, v("g"), [], 1),
        Power(101, ["g^a", "g^a^a"], [(v("a"), 2)], v("g"), [], 2),
        Merge((100, 101), 3),
        Loop(["g^a^a"], BY_A),
    ),
    "a power is an application in a leaf": _beyond(
        RAISED,
        Power(100, ["g^a"], BY_A, v("g"), [], 1),
        Leaf(
            [Application("g", []), Application("a", []), Application(100, [[0], [1]])],
            {X: [2]},
            0,
            NONE,
        ),
        unifiers=[{"X": "exp(g, a)"}],
    ),
    "least compares a column without a value": idle(POWERS, Least([v(100)], [1])),
    "one case of least uses the rows of another": forge(
        RAISED,
        Least([v("g^a"), v("g")], [1, 3]),
        Power(100, ["-g^a"], [(v("a"), -1)], v(), [(v("g^a"), v("g"))], 2),
        odd("g", 100),
        odd("g", 100),
    ),
    "the ends of a level path overlap": forge(RAISED, Level(THERE_AND_BACK, 1), odd("g")),
    "two bases overlap": forge(RAISED, Bases(THERE_AND_BACK, v("g"), v("g"), 1), odd("g")),
    "a path is empty": _beyond(RAISED, Level([], 1)),
    **either_way("a move is no link", lambda *path: _beyond(RAISED, Level(path, 1)), "a", "g^a"),
    "the link in column 1 is taken both ways": forge(
        POWERS + "a^a =? X", Loop(["a^a", "-a^a"], [(v("a"), -2)])
    ),
    "an offset is right in one factor": forge(RAISED, Loop(THERE_AND_BACK, [(v("g"), 1)])),
    "a factor with exponent 0 stays": forge(RAISED, Loop(THERE_AND_BACK, [(v("a"), 0)])),
    "a factor that is not zero differs from itself": forge(
        RAISED, Split(v("a"), 1, 2), odd("a"), Loop(THERE_AND_BACK, [(v("a"), 1), (v("a"), -1)])
    ),
    **either_way("a start holds a loose inverse", _start_taken_as_plain, "inv(X)", "b"),
}

# The unknowns are a, b and X, and the solutions put a or b into X.
JOINED = Share("union", [v("a"), v("b"), v("X")], 2, [], [[0, 2], [1, 2]], 1)
BALANCE, TRIVIAL = Balance([Times("a ++ b", 1)], [1, 1, -1]), Balance([], [0, 0, 0])


def joined(*rest, equations=(BALANCE,), otherwise="false", **changes):
    """Returns a valid `share` for X =? a ++ b, and then changes it."""
    share = JOINED._replace(equations=list(equations), **changes)
    return forge(BAGS + "X =? a ++ b", share, *rest, otherwise=otherwise)


def _gathered(atom, refutation):
    filling = Fill(0, 100, 2, 3), Starve(0), Fill(1, 101, 4, 5), Starve(1)
    return joined(*filling, Gather(2, atom, 6), refutation)


def _partner_left_out(*partners):
    """f(a) can only be f(X), but the solution that says so is not listed."""
    bags = [Times("f(a) ++ Z", 1), Times("f(b) ++ f(X)", -1)]
    solutions = [[0, 1 + partners.index("f(b)")], [1, 3], [2, 3]]
    unknowns = [v("f(a)"), *map(v, partners), v("Z")]
    return forge(
        BAGS + "f(a) ++ Z =? f(b) ++ f(X)",
        Share("union", unknowns, 3, [Balance(bags, [1, -1, -1, 1])], solutions, 1),
        Fill(0, 100, 2, 3),
        Starve(0),
        Merge(("f(a)", "f(b)"), 4),
        odd("a", "b"),
    )


def _singles_in_another_order():
    left, right = "(f(X) + g(Y)) ++ a", "(g(U) + f(V)) ++ a"
    balance = Balance([Times(left, 1), Times(right, -1)], [1, -1])
    share = Share("union", [v("f(X)", "g(Y)"), v("g(U)", "f(V)")], 2, [balance], [], 1)
    return forge(f"{BAGS}{left} =? {right}", share, Starve(0))


def _no_solution_listed(*solutions):
    """X must be b, and a is a third unknown that no equation counts."""
    balance = Balance([Times("X ++ a", 1), Times("b ++ a", -1)], [-1, 1, 0])
    share = Share("union", [v("b"), v("X"), v("a")], 1, [balance, TRIVIAL], solutions, 1)
    return forge(BAGS + "X ++ a =? b ++ a", share, Starve(1))


ON_BAGS = {
    "two singles list their heads in another order": _singles_in_another_order(),
    "a part fills a column of the problem": joined(Fill(0, "b", 2, 3), Starve(0), odd("a", "b")),
    "a bag is gathered in a column of the problem": _gathered("a", Cycle([("a", v("a"))], [])),
    "a gathered bag has another head than a written one": _gathered(102, odd("a ++ b", 102)),
    "an unknown is far beyond the last": joined(Starve(4)),
    "a solution has an unknown far beyond the last": joined(solutions=[[4]], otherwise="lookup"),
    **either_way("an open part holds the unknown", lambda j, _: joined(Starve(j)), 0, 1),
    **either_way(
        "an equation does not follow",
        lambda *equations: joined(Starve(0), equations=equations, solutions=[]),
        Balance([], [1, 1, 1]),
        BALANCE,
    ),
    "an equation leaves out the bag itself": joined(
        Starve(0), equations=[BALANCE._replace(counts=[1, 1, 0])], solutions=[[2]]
    ),
    **either_way("a listed solution is none", _no_solution_listed, [0], [2]),
    **either_way(
        "a solution is missing",
        lambda j, other: joined(Starve(j), solutions=[[other, 2]]),
        0,
        1,
    ),
    **either_way(
        "an equation has no defect",
        lambda *equations: joined(Starve(0), equations=equations, solutions=[]),
        TRIVIAL,
        BALANCE,
    ),
    **either_way("the walk has a choice of units", _partner_left_out, "f(X)", "f(b)"),
}


def tally(*offset, relations=(), modulus=0, cases=()):
    return Largest([], [Tally([(v(a), n) for a, n in offset], relations, modulus)], cases)


def no_factor(*vector, cases=()):
    """Returns a refutation of the case that the vector is a factor, when it equals 1."""
    return Largest([], [Tally([(v(*vector), 1)], [Times("1", 1)], 0)], cases)


WITH_ONE = GROUP + "1 =? X; f(a) + f(b) =? Y"

ON_PRODUCTS = {
    "a name is given without products": idle("", Name(100, [], 1)),
    "a name has a second factor without a value": idle(
        GROUP, Name(100, [(v("X"), 1), (v(101), 1)], 1)
    ),
    "the case of a factor has no proof": forge(
        WITH_ONE, Classify(v("a"), 100, 1, 2), no_factor("1"), odd("a", 100)
    ),
    "the case of a product uses the rows of the other": forge(
        WITH_ONE,
        Classify(v("1"), 100, 1, 3),
        no_factor("1", cases=[(("f(a)", "f(b)"), 2)]),
        odd("a", "b"),
        odd("a", "b"),
    ),
    "a product takes a column of the problem": forge(
        GROUP + "1 =? X; Y =? a", Classify(v("1"), "Y", 1, 2), no_factor("1"), odd("a", "Y")
    ),
    "largest has no witness and no tally": forge(WITH_ONE, Largest([], [], [])),
    "a factor cancels in the middle of a tally": forge(
        WITH_ONE, tally(("a", 1), ("b", 1), ("a", -1), ("b", -1))
    ),
    "one sign cancels modulo 2": forge(WITH_ONE, tally(("a", 1), ("a", 1), modulus=2)),
    "a tally starts with a negative count": forge(WITH_ONE, tally(("a", -1), ("a", 1))),
    "a factor that is not zero is apart from itself": forge(
        WITH_ONE, Split(v("a"), 1, 2), odd("a"), tally(("a", 1), ("a", -1))
    ),
    "only the first count of a tally follows": forge(
        GROUP + "a * b =? X", tally(("a", 1), relations=[Times("a * b", -1)])
    ),
    "only the last count of a tally follows": forge(WITH_ONE, tally(("a", 1), ("b", 0))),
    "a factor holds a loose inverse": forge(GROUP + "a + inv(X) =? 1", no_factor("a", "inv(X)")),
    # A set of columns runs through 98 between the other two.
    "a factor is a sum that hides a product": forge(
        GROUP + "f(X) =? f(Y); 1 =? Z",
        Classify(v("1"), 98, 1, 2),
        no_factor("1"),
        no_factor("f(X)", 98, "f(Y)"),
    ),
}

G_TO_THE_A = GROUP + "g^a =? X"
NO_UNIT = tally(("a", 1), relations=[Times(200, 1)])


def _split_before_it_has_a_value(column):
    """Each case gives the column another value, which refutes what that case assumed."""
    return forge(
        G_TO_THE_A + "; a^a =? Y",
        Split(v(column, "a"), 1, 3),
        Shorten(["-g^a"], 200, column, 2),
        odd("g", "a"),
        Shorten(["-a^a"], 200, column, 4),
        Zero(v(column, "a")),
    )


def _differs_from_all_but_one(problem):
    return forge(
        f"{GROUP}{problem}; Y =? b",
        Split(v("f(a)", "f(b)"), 1, 3),
        Merge(("f(a)", "f(b)"), 2),
        odd("a", "b"),
        Split(v("f(a)", "f(Y)"), 4, 6),
        Merge(("f(a)", "f(Y)"), 5),
        odd("a", "b"),
        Pairs([], v("f(a)", "f(b)", "f(X)", "f(Y)"), v("f(a)")),
    )


ON_EXPONENTS = {
    "the first column after the terms has no value": _split_before_it_has_a_value(6),
    "the first column of a vector has no value": _split_before_it_has_a_value(16),
    "power is used under Diffie-Hellman": forge(
        GROUP + "g^X =? g", Power(100, ["g^X"], [(v("X"), 1)], v("g"), [], 1), odd("g", 100)
    ),
    "the ends of a fixed path overlap": forge(
        GROUP + "neutral^a =? X", Fixed(["neutral^a", "-neutral^a"], "neutral", 1), odd("neutral")
    ),
    "the column of a new neutral is used again": forge(
        G_TO_THE_A + "; neutral^a =? neutral",
        Returns(["neutral^a"], 200, 1, 2),
        NO_UNIT,
        Shorten(["-g^a"], 201, 200, 3),
        odd("g", "neutral"),
    ),
    "a short link takes a column of the problem": forge(
        G_TO_THE_A, Shorten(["-g^a"], 200, "a", 1), odd("g", "a")
    ),
    "the child of shorten has no proof": forge(G_TO_THE_A, Shorten(["g^a"], 200, 201, 1), odd("g")),
    "a start that is not zero differs from itself": forge(
        G_TO_THE_A,
        Split(v("g"), 1, 2),
        odd("g"),
        Rise(100, THERE_AND_BACK, [], v("g"), [], 3),
        odd("g", 100),
    ),
    "a power rises above itself": forge(
        G_TO_THE_A,
        Split(v("g", "g^a"), 3, 1),
        Rise(100, ["g^a"], [(v("g^a"), 1)], v("g"), [], 2),
        Cycle([(100, v(100))], []),
        Returns(["g^a"], 200, 4, 5),
        NO_UNIT,
        odd("g", 200),
    ),
    "a loose inverse is left over": forge(
        GROUP + "inv(X) =? a + b", Pairs([], v("inv(X)", "a", "b"), v())
    ),
    **either_way(
        "a member that is left over may have a partner",
        lambda s, t: _differs_from_all_but_one(f"f(a) + f(b) =? {s} + {t}"),
        "f(X)",
        "f(Y)",
    ),
}

# The checker knows no law beyond the class. It must refuse such a symbol, even if no step needs it.
BEYOND_THE_CLASS = {
    name: forge(f"{law}\na =? b; f(X, a) =? Y", odd("a", "b"), otherwise="true")
    for name, law in {"commutative": "comm f", "unit": "ac f; rule f(Z, e) -> Z"}.items()
}

NEAR_MISSES = ON_ATOMS | ON_CLAIMS | ON_RULES | ON_POWERS | ON_BAGS | ON_PRODUCTS | ON_EXPONENTS
