"""The laws that a symbol can obey. Each theory has one table that gives every symbol its law.

Code that treats symbols by their law matches on `law_of`, and names every law. So mypy lists each
place that a new law must reach, and no forgotten law can pass for a free symbol.
"""

import sys
from collections.abc import Iterable, Mapping
from typing import Literal, TypeAlias

from xorunify_normalize.terms.names import EXP, INV, MULT, RECIP, ROOT, UNIT, XOR
from xorunify_normalize.theory.named import DIFFIE_HELLMAN, EXPONENTIATION

# These are strings since Python 3.11 is slow to look up the members of an enum.
Law: TypeAlias = Literal[
    "free",  # The symbol is injective, and stays on top under every substitution.
    "xor",  # A sum, or zero.
    "inverse",  # inv(inv(k)) = k
    "rules",  # The symbol heads rewrite rules of the class.
    "ac",  # The symbol is associative and commutative.
    "product",  # mult, recip and one form an abelian group.
    "power",  # exp and root, under exponentiation or Diffie-Hellman.
    # The last two lie beyond the class. Only the engine in `modulo` is asked about them.
    "comm",  # The symbol is commutative, and heads no rule.
    "wide",  # The symbol heads other rules. It may be commutative or AC besides.
]

# A symbol has its law only with these numbers of arguments. With any other, it is free.
LawTable: TypeAlias = Mapping[str, tuple[Law, range]]

_ANY, _SEVERAL = range(sys.maxsize), range(2, sys.maxsize)
_BUILT_IN: LawTable = {XOR: ("xor", _ANY), INV: ("inverse", _ANY)}
_POWERS: LawTable = {EXP: ("power", range(2, 3)), ROOT: ("power", range(2, 3))}
_NAMED: Mapping[str, LawTable] = {
    EXPONENTIATION: _POWERS,
    DIFFIE_HELLMAN: {
        **_POWERS,
        MULT: ("product", _SEVERAL),
        RECIP: ("product", range(1, 2)),
        UNIT: ("product", range(1)),
    },
}


def law_table(
    use: Iterable[str],
    heads: Iterable[str],
    ac: Iterable[str],
    comm: Iterable[str],
    wide_heads: Iterable[str],
) -> LawTable:
    table: dict[str, tuple[Law, range]] = dict.fromkeys(heads, ("rules", _ANY))
    table.update(dict.fromkeys(ac, ("ac", _SEVERAL)))
    table.update(dict.fromkeys(comm, ("comm", range(2, 3))))
    table.update(dict.fromkeys(wide_heads, ("wide", _ANY)))
    for name in use:
        table.update(_NAMED.get(name, {}))
    return {**table, **_BUILT_IN}
