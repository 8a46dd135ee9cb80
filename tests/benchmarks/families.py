"""Problems of any size n, as text."""

import random
from pathlib import Path


def pairs(n):
    """The paper's problems 4 and 5: no unifier for odd n, and (n - 1)!! for even n."""
    return "0 =? " + " + ".join(f"<X{i}, Y{i}>" for i in range(1, n + 1))


def long_tuple(n):
    left = ", ".join(f"f(X{i} + a)" for i in range(n))
    right = ", ".join(f"f(c{i})" for i in range(n))
    return f"<{left}> =? <{right}>"


def deep_term(n):
    return f"{'f(' * n}X + a{')' * n} =? {'f(' * n}Y + b{')' * n}"


def deep_cycle(n):
    return f"X =? {'f(' * n}X + Y{')' * n}"


def long_sum(n):
    return " + ".join(f"X{i} + c{i}" for i in range(n)) + " =? 0"


def chain(n):
    """The unifier has 2^n symbols as a tree."""
    return "\n".join(f"X{i} =? f(X{i - 1}, X{i - 1})" for i in range(1, n + 1))


def rounds(n):
    """The paper's problem 1 is rounds(2)."""
    lines = ["let l0 = X", "let r0 = {b + c}a"]
    for i in range(1, n + 1):
        lines += [f"let l{i} = {{l{i - 1} + Y{i}}}a", f"let r{i} = {{r{i - 1} + d{i}}}a"]
    left, right = (", ".join(f"{side}{i}" for i in range(n + 1)) for side in "lr")
    return "\n".join([*lines, f"<{left}> =? <{right}>"])


NEAR_LINEAR = [long_tuple, deep_term, deep_cycle, long_sum, chain, rounds]


def decryptions(n):
    """Nothing is stuck on any of them."""
    left = ", ".join(f"X{i}" for i in range(n))
    right = ", ".join(f"sdec(C{i} + a, K{i})" for i in range(n))
    return f"use symmetric-encryption\n<{left}> =? <{right}>"


def projections(n):
    return f"use projections\n{'fst(' * n}X{')' * n} =? a"


def shared_key(n):
    """n! unifiers."""
    unknown, known = (" * ".join(f"{name}{i}" for i in range(1, n + 1)) for name in "Xa")
    return f"use exponentiation\ng^({unknown}) =? g^({known})"


def power_chain(n, theory="exponentiation"):
    return f"use {theory}\n" + "\n".join(f"X{i}^a =? X{i - 1}^b" for i in range(1, n + 1))


def tied_orbits(n, theory):
    """Its 2n summands have (2n - 1)!! pairings, and each closes a loop."""
    return f"use {theory}\n" + " + ".join(f"X{i} + X{i}^a{i}" for i in range(1, n + 1)) + " =? 0"


# Among the slowest that the generators have found: one sum ties six powers and four variables.
SIX_POWERS = """use diffie-hellman
root(Z + a, X) + root(inv(Z), U) + root(Y, Y) + root(a, neutral) + root(X, X) =? root(U, X)"""


def integer_system(n):
    """n equations in which each of n variables has an exponent from -2 to 2, and one solution."""
    generator, lines = random.Random(n), ["use diffie-hellman"]
    for _ in range(n):
        exponents = [generator.choice([-2, -1, -1, 1, 1, 2]) for _ in range(n)]
        sides = (
            "1" + "".join(f" {'*/'[e < 0]} {name}{i}" * abs(e) for i, e in enumerate(exponents))
            for name in "Xc"
        )
        lines.append(" =? ".join(sides))
    return "\n".join(lines)


def dense_kernel(n):
    """n equations between products of 20 out of 2n + 2 variables leave a kernel of rank n + 2."""
    generator, names = random.Random(n), [f"X{i}" for i in range(2 * n + 2)]
    sides = [" * ".join(generator.choices(names, k=20)) for _ in range(2 * n)]
    return "use diffie-hellman\n" + "\n".join(map("{} =? {}".format, sides[::2], sides[1::2]))


# Reduced only in pairs, the kernel of these eight equations keeps exponents in the thousands.
LATTICE = (Path(__file__).parent / "lattice.xu").read_text()


def split_constants(n):
    """2^n - 2 unifiers."""
    return "use multisets\nX ++ Y =? " + " ++ ".join(f"c{i}" for i in range(n))


def keys_pick_partners(n):
    left = " ++ ".join(f"<k{i}, X{i}>" for i in range(n))
    right = " ++ ".join(f"<k{i}, c{i}>" for i in reversed(range(n)))
    return f"use multisets\n{left} =? {right}"


def same_bag(n):
    """This and the next four families tie n equations together, and have one or two unifiers."""
    return _tied(n, "X{i} ++ a =? b ++ a")


def counters(n):
    return _tied(n, "C{i} ++ step =? Next")


def counting_up(n):
    """The unifier holds n²/2 elements."""
    return _tied(n, "X{next} ++ a =? X{i} ++ a ++ a")


def one_choice(n):
    """No equation is a definition until a choice is made, which then settles all of them."""
    return _tied(n, "C{i} ++ a =? Next ++ b")


def same_elements(n):
    return _tied(n, "h(X{i}) ++ Y{i} =? h(a) ++ b")


TIED_BAGS = [same_bag, counters, counting_up, one_choice, same_elements]


def _tied(n, line):
    return "use multisets\n" + "\n".join(line.format(i=i, next=i + 1) for i in range(n))


# The search finds 841 unifiers, of which 164 are minimal.
THREE_KEYS = """syntax tamarin
builtins: diffie-hellman, multiset
Y^~a + B^~x + Y^~x = A^~y + X^~b + X^~y"""


# For each theory: its declarations, and an equation with two unifiers for each i. K is shared.
CHOICES = {
    "plain": ("", "f(X{i}) + f(Y{i}) =? f(a) + f(b)"),
    "shared": ("", "f(X{i} + K) + f(Y{i} + K) =? f(a) + f(b)"),
    "sorts": ("consts na nb : fresh", "vars X{i} Y{i} : fresh\nX{i} + Y{i} =? na + nb"),
    "rules": ("use symmetric-encryption", "sdec(X{i}, K) + sdec(Y{i}, K) =? a + b"),
    "powers": ("use exponentiation", "base^(X{i} * Y{i}) =? base^(a * b)"),
}
UNSOLVABLE = [
    "Z =? h(Z)",
    "Z =? h(Z + a)",
    "inv(Z) =? Z",
    "h(Z) + h(g(Z)) =? h(a) + h(b)",
    "Z =? g(Z, K)",
    "Z + K =? h(Z + K)",
    "h(Z) + h(g(Z, K)) =? h(a) + h(b)",
]


def independent(n, choices, unsolvable, place=1.0, in_a_tuple=False):
    """n independent choices, and among them, at a place from 0 to 1, one that has no solution."""
    declarations, line = CHOICES[choices]
    lines = [line.format(i=i) for i in range(n)]
    lines.insert(round(place * n), unsolvable)
    statements = "\n".join(lines).split("\n")
    equations = [s for s in statements if "=?" in s]
    if in_a_tuple:
        sides = zip(*(equation.split(" =? ") for equation in equations), strict=True)
        equations = [" =? ".join(f"<{', '.join(side)}>" for side in sides)]
    return "\n".join([declarations, *(s for s in statements if "=?" not in s), *equations])
