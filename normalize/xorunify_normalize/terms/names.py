"""What may name a variable or a symbol, and how new names are chosen."""

import re
import unicodedata
from collections.abc import Container, Iterator
from functools import lru_cache
from itertools import count

XOR = "xor"
INV = "inv"
PAIR = "pair"
ENC = "enc"
# These are ordinary names, except under a theory that gives them a meaning.
EXP = "exp"
ROOT = "root"
MULT = "mult"
RECIP = "recip"
UNIT = "one"
FIXED = "neutral"
UNION = "union"
PMULT = "pmult"
EM = "em"
# The sorts that need no declaration.
FRESH = "fresh"
PUBLIC = "pub"
ARITIES = {INV: 1, PAIR: 2, ENC: 2}
BUILT_IN = frozenset({XOR, *ARITIES})
KEYWORDS = frozenset({"problem", "vars", "consts", "let", "XOR"})

_NAME = re.compile(r"(?:[^\W\d_]|_\w)[\w'\u0300-\u036f]*")


@lru_cache(maxsize=1024)
def is_name(text: str) -> bool:
    """Whether `text` is read back as one name."""
    return (
        _NAME.fullmatch(text) is not None
        and text not in KEYWORDS
        and unicodedata.is_normalized("NFC", text)
    )


def looks_like_variable(name: str) -> bool:
    """An undeclared name is a variable if it starts with a capital or an underscore."""
    return name[0].istitle() or name[0] == "_"


def qualified_names(stem: str, *, variable: bool, sort: str | None) -> Iterator[str]:
    """Other names for a stem that is taken: x_fresh or x_pub_name, say, then x_fresh2, ..."""
    kind = (sort or "var") if variable else (f"{sort}_name" if sort else "fun")
    yield f"{stem}_{kind}"
    yield from (f"{stem}_{kind}{number}" for number in count(2))


def fresh_names(prefix: str, used: Container[str]) -> Iterator[str]:
    """prefix1, prefix2, ..., without those in use."""
    return (name for number in count(1) if (name := f"{prefix}{number}") not in used)
