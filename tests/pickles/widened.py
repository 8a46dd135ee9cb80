"""Claims of release 1.1 about problems in Tamarin's notation that now get `diffie-hellman`.

Run as a script by commit 75410df, it wrote `moved-1.1.pickle`. Never regenerate that file.
"""

import pickle
import sys

import xorunify as xu

HEAD = "syntax tamarin\nbuiltins: diffie-hellman\n"
MOVED = HEAD + "x^~a = x^~b"
# Under diffie-hellman, the model's own `one` and the variable `neutral` get other names.
NAMESAKES = HEAD + "functions: one/0\n<x^~a, neutral> = <x^~b, one>"


def samples():
    return {
        "namesakes": xu.unify(NAMESAKES, proof=True),
        "none": xu.unify(HEAD + "x^'a' = x^'b'"),
        "pass": xu.check(MOVED, "{~a -> ~b}", certify=True, require_minimal=True),
        "unsound": xu.check(NAMESAKES, "{neutral -> one}"),
        "missed": xu.check(MOVED, "no unifier"),
        "redundant": xu.check(
            NAMESAKES, "{~a -> ~b, neutral -> one}\n{~a -> ~b, neutral -> one, x -> one}"
        ),
        "stays": xu.check(HEAD + "'g'^~a = 'g'^~b", "{~a -> ~b}", certify=True),
    }


if __name__ == "__main__":
    with open(sys.argv[1], "xb") as file:
        pickle.dump(samples(), file)
