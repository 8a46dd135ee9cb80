"""Problems of any size n, as text."""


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
