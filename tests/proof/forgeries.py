"""For each condition that the checker tests, a forged proof that only this condition stops."""

from pathlib import Path
from typing import NamedTuple

from xorunify import Substitution, Var, parse_problem, parse_term
from xorunify.model.problem import nodes
from xorunify.proof.model import (
    Application,
    Balance,
    Bases,
    Cancel,
    Clash,
    Cycle,
    Excluded,
    Fill,
    Fixed,
    Flip,
    Gather,
    Instance,
    Largest,
    Leaf,
    Least,
    Level,
    Loop,
    Merge,
    Multiplying,
    Narrow,
    Orient,
    Pairs,
    Parameter,
    Parity,
    Power,
    Proof,
    Raising,
    Redex,
    Returns,
    Rise,
    Share,
    Split,
    Starve,
    Tally,
    Times,
    Zero,
)

X, Y, N, M = Var("X"), Var("Y"), Var("N", "fresh"), Var("M", "fresh")
NONE = Substitution()


class Forgery(NamedTuple):
    problem: str
    unifiers: list[dict]
    tree: list
    # What happens without the condition: "false" is accepted and claims a falsehood, "true" is
    # accepted though its evidence is ill-formed, and "lookup" refers to what does not exist.
    otherwise: str = "false"

    def proof(self):
        problem = parse_problem(self.problem)
        own = {x.name: x for x in problem.variables}
        unifiers = [
            Substitution({own[x]: parse_term(t) if isinstance(t, str) else t for x, t in u.items()})
            for u in self.unifiers
        ]
        return Proof(problem, unifiers, nodes(problem), self.tree)


def v(*columns):
    return frozenset(columns)


# Columns are numbered as `nodes` lists the subterms: left to right, arguments first.
X_IS_A = "X =? a", [{"X": "a"}]
A = Application(1, [])
ON_ATOMS = {
    "column 0 is not an atom": Forgery("X =? a", [], [Parity(v(0, 1), 1)], "lookup"),
    "have different heads": Forgery("X =? a + b", [], [Merge((1, 2), 1), Parity(v(1, 2), 1)]),
    "the rows do not make the atoms (2, 4) equal": Forgery(
        "X =? f(a) + f(b)", [], [Merge((2, 4), 1), Parity(v(1, 3), 1)]
    ),
    "is paired with itself": Forgery("X =? a", [], [Merge((1, 1), 1), Parity(v(1), 1)]),
    "is not an inverse": Forgery(
        "g(a, X) =? g(a, b)",
        [],
        [Flip(2, 1), Orient(7, 2, 3), Parity(v(0, 7), 0), Parity(v(4, 12), 4)],
    ),
    "(parity): the combination does not follow": Forgery("X =? a", [], [Parity(v(1), 1)]),
    "(cycle): the combination does not follow": Forgery("X =? f(Y)", [], [Cycle([(2, v(2))], [])]),
    "does not contain atom 1": Forgery("X =? a", [], [Cancel(v(), 1, [])]),
    "atom 1 is not known to be rigid": Forgery("inv(X) =? a", [], [Parity(v(1, 2), 2)]),
    "its child 0 is missing": Forgery("X =? a", [], [], "lookup"),
    "or used twice": Forgery("f(X) =? f(a)", [], [Merge((1, 3), 0)], "lookup"),
    "might pair off": Forgery("f(X) =? f(a)", [], [Parity(v(1, 3), 1)]),
    "are not known to differ": Forgery("f(X) =? f(a)", [], [Clash((1, 3))]),
    "(clash): the rows do not make": Forgery(
        "f(a) + f(b) =? f(X) + f(Y)",
        [],
        [
            Cancel(v(1, 3, 6, 8), 1, [((1, 3), 1), ((1, 6), 2), ((1, 8), 3)]),
            Parity(v(0, 2), 0),
            Clash((1, 3)),
            Clash((1, 3)),
        ],
    ),
    "the cycle is empty": Forgery("X =? a", [], [Cycle([], [])]),
    "there is no case for the atoms": Forgery("f(X) =? f(a)", [], [Cancel(v(1, 3), 1, [])]),
    "a definition is used too early": Forgery(
        "X =? f(a)", [{"X": "f(a)"}], [Leaf([Application(2, [[0]])], {X: [0]}, 0, NONE)], "lookup"
    ),
    "a sum of definitions does not follow": Forgery(
        "X + Y =? a", [{"X": "a", "Y": "0"}], [Leaf([Application(3, [])], {X: [0], Y: []}, 0, NONE)]
    ),
    "two parameters share a name": Forgery(
        "X + X =? Y + Y",
        [{"Y": "X"}],
        [Leaf([Parameter(X, v(0)), Parameter(X, v(2))], {X: [0], Y: [1]}, 0, NONE)],
    ),
    "the arguments do not fit": Forgery(
        *X_IS_A, [Leaf([Application(1, [[]])], {X: [0]}, 0, NONE)], "true"
    ),
    "there is no unifier 0": Forgery("X =? a", [], [Leaf([A], {X: [0]}, 0, NONE)], "lookup"),
    "a variable has no value": Forgery(*X_IS_A, [Leaf([A], {}, 0, NONE)], "lookup"),
}

FRESH = "vars N : fresh\n"
ON_SORTS = {
    "N is bound to what is no name of its sort": Forgery(
        FRESH + "N =? a", [{"N": "a"}], [Parity(v(0, 1), 0)]
    ),
    "M is bound to what is no name of its sort": Forgery(
        "X =? X", [{"X": M}], [Leaf([Parameter(X, v(0))], {X: [0]}, 0, Substitution({M: X}))]
    ),
    "a parameter has a sort": Forgery(
        FRESH + "X =? X; N =? N",
        [{"X": N}],
        [Leaf([Parameter(N, v(0)), Application(1, [])], {X: [0], N: [1]}, 0, NONE)],
    ),
    "the rows do not make the atoms (0, 1) equal": Forgery(
        "vars N M : fresh\nN =? N; M =? M",
        [{"N": M}],
        [Merge((0, 1), 1), Leaf([Application(1, [])], {N: [0], M: [0]}, 0, NONE)],
    ),
    "there is no case for the atoms (1, 0)": Forgery(
        FRESH + "consts n : fresh\nN =? n", [], [Cancel(v(0, 1), 1, [])]
    ),
    "there is no disequation 0": Forgery("X =? a", [], [Excluded([A], {X: [0]}, 0)], "lookup"),
}

DECRYPT = "use symmetric-encryption\n"
OPENED = DECRYPT + "sdec(X, k) =? a"
NEW = [100, 101, 102]  # For M, K and senc(M, K).


def not_a_redex(problem, atom, vectors, *refutation, otherwise="false"):
    """The decryption is irreducible, so the case of its rule has a true refutation."""
    tree = [Narrow(atom, 1, [Instance(NEW, 2)]), Redex(atom, 0, vectors), *refutation]
    return Forgery(f"{DECRYPT}{problem} =? X", [], tree, otherwise)


ON_RULES = {
    "atom 2 is not known to be rigid": Forgery(OPENED, [], [Parity(v(2, 3), 3)]),
    "no rule has the symbol of atom 1": Forgery(
        DECRYPT + "inv(X) =? a", [], [Narrow(1, 1, []), Parity(v(1, 2), 2)]
    ),
    "a case for each rule": Forgery(OPENED, [], [Narrow(2, 1, []), Parity(v(2, 3), 3)]),
    "a column for each subterm": Forgery(
        OPENED, [], [Narrow(2, 1, [Instance([100], 2)]), Parity(v(2, 3), 3)], "lookup"
    ),
    "column 3 is not new": Forgery(
        OPENED,
        [],
        [Narrow(2, 1, [Instance([100, 3, 101], 2)]), Parity(v(2, 3), 3), Parity(v(1, 3), 3)],
    ),
    "column 100 is not new": Forgery(
        OPENED,
        [],
        [Narrow(2, 1, [Instance([100, 100, 101], 2)]), Parity(v(2, 3), 3), Parity(v(1, 3), 3)],
    ),
    "there is no rule 1": Forgery(OPENED, [], [Redex(2, 1, [])], "lookup"),
    "a vector for each subterm": not_a_redex("sdec(b, k)", 2, [], otherwise="lookup"),
    "atom 2 has another head": not_a_redex(
        "sdec(f(b, k), k)", 3, [v(0), v(1), v(2), v(3)], Parity(v(2, 102), 2)
    ),
    "needs a single atom": not_a_redex(
        "sdec(senc(b, k) + c, k)", 5, [v(0), v(1), v(2, 3), v(5)], Parity(v(2, 3, 102), 3)
    ),
    "atom 2 has other arguments": not_a_redex(
        "sdec(senc(b, c), k)", 4, [v(0), v(3), v(2), v(4)], Merge((2, 102), 3), Parity(v(1, 3), 1)
    ),
    "atom 3 might reduce": Forgery(
        DECRYPT + "sdec(senc(b, k), k) =? X", [], [Redex(3, 0, [v(0), v(1), v(2), v(3)])]
    ),
}

POWERS = "use exponentiation\n"
# In both of these the base is column 0, the factor 1, and the power 2.
RAISED, ROOTED = POWERS + "g^a =? X", POWERS + "X^a =? g"
BY_A = [(v(1), 1)]
LOOP = Loop([2], BY_A)
G_AND_A = [Application(0, []), Application(1, [])]


def root_taken_as_least(facts, chain):
    tree = [Least(facts, [1]), Power(100, [2], BY_A, v(), chain, 2), Parity(v(3, 100), 3)]
    return Forgery(ROOTED, [], tree)


ON_POWERS = {
    "not known to differ from zero": Forgery("X =? a", [], [Zero(v(0, 1))]),
    "the vector does not follow": Forgery(
        "X =? a", [], [Split(v(1), 1, 2), Parity(v(1), 1), Zero(v(1))]
    ),
    "(clash): atom 1 is paired with itself": Forgery(
        "X =? a", [], [Split(v(1), 1, 2), Parity(v(1), 1), Clash((1, 1))]
    ),
    "a child for each vector": Forgery("X =? a", [], [Least([], [])]),
    "column 12 has no value yet": Forgery(
        RAISED + "; inv(0) =? Y",
        [],
        [
            Split(v(12), 1, 3),
            Power(12, [2], BY_A, v(0), [], 2),
            Parity(v(12), 12),
            Flip(5, 4),
            Zero(v(12)),
        ],
    ),
    "not known to be a loop": Forgery(RAISED, [], [LOOP]),
    "the offset might be zero": Forgery(
        POWERS + "g^X =? g^a", [], [Loop([2, -4], [(v(1), 1), (v(3), -1)])]
    ),
    "the path has another offset": Forgery(RAISED, [], [Level([2], 1), LOOP]),
    "the path is broken": Forgery(
        RAISED + "; h^a =? Y", [], [Level([2, -5], 1), Parity(v(0, 4), 0)]
    ),
    "this is no path of links": Forgery(RAISED, [], [Level([1], 1)], "lookup"),
    "not that end of the path": Forgery(ROOTED, [], [Bases([2], v(3), v(3), 1), LOOP]),
    "might be a power": Forgery(
        RAISED, [], [Power(100, [2], BY_A, v(0), [], 1), Bases([2], v(0), v(100), 2), LOOP]
    ),
    "an inequality of the chain is not known": root_taken_as_least([v(0)], [(v(0), v(2))]),
    "the chain is broken": root_taken_as_least([v(3)], [(v(3), v(3))]),
    "does not reach the end": root_taken_as_least([v(0)], [(v(0), v(0))]),
    "a factor an exponent": Forgery(
        RAISED, [], [Leaf([Raising([2], [], [1])], {X: [0]}, 0, NONE)], "lookup"
    ),
    "the exponents exceed the path": Forgery(
        RAISED,
        [{"X": "exp(g, a)"}],
        [Leaf([*G_AND_A, Raising([2], [[0], [1], [1]], [2, -1])], {X: [2]}, 0, NONE)],
        "true",
    ),
    "the base is not the start": Forgery(
        POWERS + "X^a =? Y",
        [{"X": "a", "Y": "exp(a, a)"}],
        [
            Leaf(
                [
                    Application(1, []),
                    Raising([2], [[0], [0]], [1]),
                    Raising([-2], [[1], [0]], [-1]),
                ],
                {X: [2], Y: [1]},
                0,
                NONE,
            )
        ],
    ),
}

BAGS = "use multisets\n"
# Its columns are X, a, X ++ a, b and b ++ a, and its one unifier binds X to b.
ONE_WAY = BAGS + "X ++ a =? b ++ a"


def shared(*rest, problem=ONE_WAY, otherwise="false", **changes):
    """Returns a valid `share` for ONE_WAY, with the unknowns b and X, and then changes it."""
    equation = Balance([Times(2, 1), Times(4, -1)], [-1, 1])
    share = Share("union", [v(3), v(0)], 1, [equation], [[0, 1]], 1)
    return Forgery(problem, [], [share._replace(**changes), *rest], otherwise)


def closed(*rest):
    """After `shared`, the part is empty, which starves b, or else these nodes follow."""
    return [Fill(0, 100, 2, 3), Starve(0), *rest]


def idle(node):
    """Returns a proof that is valid except for its first node, which the claim does not need."""
    leaf = Leaf([Parameter(X, v(0))], {X: [0]}, 0, NONE)
    return Forgery(BAGS + "X =? X", [{}], [node, leaf], "true")


ON_BAGS = {
    "part 1 is not open": shared(
        Fill(0, 100, 2, 0), Fill(1, 101, 3, 0), Starve(0), otherwise="lookup"
    ),
    "unknown 1 has a filled part": shared(*closed(Starve(1))),
    "unknown 0 has no filled part": shared(
        Fill(0, 100, 2, 0), Gather(0, 101, 0), otherwise="lookup"
    ),
    "there is no unknown 2": shared(Starve(2)),
    "unknown 0 has an open part": shared(Starve(0)),
    "f is no AC symbol": idle(Share("f", [], 0, [], [], 1)),
    "column 100 has no value yet": idle(Share("union", [v(100)], 0, [], [[0]], 1)),
    "atom 2 might be several elements": Forgery(
        BAGS + "X ++ a =? Y",
        [],
        [
            Share(
                "union", [v(2), v(1), v(0)], 2, [Balance([Times(2, 1)], [-1, 1, 1])], [[0, 2]], 1
            ),
            Starve(1),
        ],
    ),
    "a solution is no list of unknowns": shared(solutions=[[0, 2]], otherwise="lookup"),
    "[0] does not solve": shared(Starve(1), solutions=[[0]]),
    "a count for each unknown": shared(equations=[Balance([], [])], otherwise="lookup"),
    "atom 1 has another symbol": Forgery(
        BAGS + "X =? a",
        [],
        [Share("union", [v(1)], 1, [Balance([Times(1, 1)], [-1])], [], 1), Starve(0)],
    ),
    "does not follow from its atoms": shared(
        Starve(0), equations=[Balance([], [1, 1])], solutions=[]
    ),
    "the solution [0, 1] is missing": shared(Starve(0), solutions=[]),
}

GROUP = "use diffie-hellman\n"
G_TO_THE_A = GROUP + "g^a =? X"


def tally(problem, offset, relations=(), otherwise="false"):
    node = Largest([], [Tally(offset, relations, 0)], [])
    return Forgery(GROUP + problem, [], [node], otherwise)


def does_not_return(at, path, base, factor):
    """Returns valid nodes, numbered from that position, which refute that the ends are equal."""
    no_unit = Largest([], [Tally([(v(factor), 1)], [Times(200, 1)], 0)], [])
    return [Returns(path, 200, at + 1, at + 2), no_unit, Parity(base | {200}, 200)]


def x_as_a_product(declaration, unifier, *fields, otherwise):
    leaf = Leaf([Parameter(X, v(0)), Multiplying(v(0), *fields, [])], {X: [1]}, 0, NONE)
    return Forgery(declaration + "X =? X", [unifier], [leaf], otherwise)


ON_PRODUCTS = {
    "a tally needs a factor": tally("X =? a", [], otherwise="lookup"),
    "does not count its factor": tally("X =? a", [(v(1), 0)]),
    "the first vector of a tally might be": tally("X =? 1", [(v(1), 1)], [Times(1, 1)]),
    "a vector of a tally might be": tally("1 / a =? X", [(v(0), 1), (v(1), 1)], [Times(1, 1)]),
    "two factors of a tally might be equal": tally("X =? a", [(v(1), 1), (v(1), -1)]),
    "column 1 has no relation": tally("X =? a", [(v(1), 1)], [Times(1, 1)], otherwise="lookup"),
    "do not follow from the relations": tally("X =? a", [(v(1), 1)]),
    "an exponent for each factor": x_as_a_product(GROUP, {}, [[0]], [1, 1], 1, otherwise="true"),
    "the multiple is zero": x_as_a_product(GROUP, {"X": "one"}, [], [], 0, otherwise="false"),
    "the theory has no products": x_as_a_product("", {}, [[0]], [1], 1, otherwise="true"),
    "the theory lacks this rule": Forgery(GROUP + "g^X =? g", [], [LOOP]),
    "atom 0 is not neutral": Forgery(
        G_TO_THE_A, [], [Fixed([2], 0, 1), *does_not_return(1, [2], v(0), 1)]
    ),
    "not known to start at neutral": Forgery(
        G_TO_THE_A + "; neutral =? Y", [], [Fixed([2], 4, 1), *does_not_return(1, [2], v(0), 1)]
    ),
    "not known to return": Forgery(G_TO_THE_A, [], does_not_return(0, [2], v(0), 1)),
    "the ends of the path might be equal": Forgery(
        GROUP + "g^X =? g", [], [Rise(100, [2], BY_A, v(0), [], 1), Parity(v(0, 100), 0)]
    ),
    "atom 100 might be a power": Forgery(
        GROUP + "(a + b)^k =? X",
        [],
        [
            Split(v(0, 1, 4), 3, 1),
            Rise(100, [4], [(v(3), 1)], v(0, 1), [], 2),
            Pairs([[4]], v(0, 1, 100), v()),
            *does_not_return(3, [4], v(0, 1), 3),
        ],
    ),
    # Y may cancel X, so the power need not be larger than X.
    "node 2 (cycle): the combination does not follow": Forgery(
        GROUP + "X =? g^X^Y; X != g",
        [],
        [
            Split(v(0, 1), 3, 1),
            Rise(100, [2, 4], [(v(0), 1), (v(3), 1)], v(1), [], 2),
            Cycle([(100, v(100))], []),
            Excluded([Application(1, []), Parameter(Y, v(3))], {X: [0], Y: [1]}, 0),
        ],
    ),
    "the sum does not follow": Forgery(GROUP + "a =? X", [], [Pairs([], v(0), v())]),
    "the vector is not left over": Forgery(GROUP + "a =? X", [], [Pairs([], v(), v(0))]),
    "the vector might equal another": Forgery(
        GROUP + "f(X) + f(Y) =? f(a) + f(b)", [], [Pairs([], v(1, 3, 6, 8), v(1))]
    ),
}

STOPPED_BY_NORMAL_FORMS = {
    "unifier 1 fails equation 0": Forgery(
        "X =? a", [{"X": "a"}, {}], [Leaf([A], {X: [0]}, 0, NONE)]
    ),
    "the matcher does not turn unifier 0": Forgery(
        "X =? X", [{"X": "0"}], [Leaf([Parameter(X, v(0))], {X: [0]}, 0, NONE)]
    ),
    "unifier 0 fails disequation 0": Forgery(
        "X =? a; X != a", [{"X": "a"}], [Leaf([A], {X: [0]}, 0, NONE)]
    ),
    "disequation 0 may hold": Forgery("X =? a; X != b", [], [Excluded([A], {X: [0]}, 0)]),
}
FORGERIES = ON_ATOMS | ON_SORTS | ON_RULES | ON_POWERS | ON_BAGS | ON_PRODUCTS

# Files that a slightly wrong checker would accept, each with the words that reject it.
STORED = {
    Path(__file__).with_name("forged") / f"{name}.json": words
    for name, words in {
        "clash-own-case": "(1, 3) are not known to differ",
        "classify-unborn-column-then-give-it-a-value": "column 100 has no value yet",
        "cycle-arguments-leak-into-rows": "the combination does not follow",
        "cycle-uses-arguments-of-other-atoms": "the combination does not follow",
        "fixed-under-plain-exponentiation": "the theory lacks this rule",
        "flip-twin-taken-as-oriented": "atom 6 is not known to be rigid",
        "largest-witness-that-is-no-product-excuses-a-factor": "of a tally might be equal",
        "multiplying-exponents-do-not-follow": "the exponents do not follow from the relations",
        "name-refers-to-its-own-column": "column 100 has no value yet",
        "share-empty-solution-ends-the-walk": "a solution is no list of unknowns",
        "share-equation-holds-only-modulo-2": "an equation does not follow from its atoms",
        "share-loose-destructor-as-single": "atom 1 might be several elements",
        "share-loose-inverse-as-single": "atom 1 might be several elements",
        "share-opens-bag-of-other-ac-symbol": "atom 3 has another symbol",
        "share-single-is-sum-that-hides-a-bag": "atom 6 might be several elements",
        "share-walk-lacks-solution-five-levels-deep": "the solution [0, 0, 0, 1, 1] is missing",
        "tally-count-is-multiple-of-modulus": "the tally does not count its factor",
    }.items()
}
