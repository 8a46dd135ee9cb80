"""Problems of n equations whose powers, in normal form, hold some n² factors."""


def _problem(equations):
    return "\n".join(["use exponentiation", *equations])


def chain(n):
    return _problem(f"X{i}^a{i} =? X{i + 1}^b{i}" for i in range(n))


def rising(n):
    """Each new factor comes first in order, so no power is a subterm of the next."""
    return _problem(f"X{i + 1} =? X{i}^a{9999 - i}" for i in range(n))


def alternating(n):
    """Each power has only two distinct factors."""
    return _problem(f"X{i + 1} =? X{i}^a^b" for i in range(n))


def repeating(n):
    """Each power is a subterm of the next, so the answer is small."""
    return _problem(f"X{i + 1} =? X{i}^a" for i in range(n))


def star(n):
    tower = "".join(f"^c{i}" for i in range(n))
    return _problem([f"Y =? g{tower}", *(f"X{i} =? Y^a{i}" for i in range(n))])
