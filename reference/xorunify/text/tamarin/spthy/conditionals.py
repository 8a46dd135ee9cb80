"""The condition of an `#ifdef`, and the branch that is not taken."""

import re
from collections.abc import Container

from xorunify.text.sections import end_of_block
from xorunify.text.tamarin.spthy.scanner import Scanner

_ENDS = "#else", "#endif"
_BRANCH_END = re.compile(r"#\s*(?:else|endif)\b")
_MARK = re.compile(rf"""#ifdef\b|{_BRANCH_END.pattern}|/\*|//.*|'[^'\n]*'|"(?:[^"\\\n]|\\.)*+\"""")
_DECLARATION = re.compile(r"\b(?:builtins|functions?|equations|macros?)\s*[:\[/]|#include\b")
_IN_DOUBT = "in a branch that is not taken, versions of Tamarin differ on whether this ends it"


def condition(scanner: Scanner, flags: Container[str]) -> tuple[bool, list[str]]:
    """Passes a formula of flags with not, &, | and brackets. Returns its value and its flags."""
    named: list[str] = []
    # For each open bracket: the disjunction so far, the last conjunction, and a pending negation.
    outer: list[tuple[bool, bool, bool]] = []
    some, every = False, True
    while True:
        negated = False
        while scanner.takes("not", "¬"):
            negated = not negated
        if scanner.takes("("):
            outer.append((some, every, negated))
            some, every = False, True
            continue
        named.append(scanner.word("a flag"))
        every = every and (named[-1] in flags) != negated
        while outer and scanner.takes(")"):
            value = some or every
            some, every, negated = outer.pop()
            every = every and value != negated
        if scanner.takes("|", "∨"):
            some, every = some or every, True
        elif not scanner.takes("&", "∧"):
            if outer:
                raise scanner.unexpected("`)`")
            return some or every, named


def skip_branch(scanner: Scanner) -> bool:
    """Moves to the `#else` or `#endif` of this branch, or else to the end of the text.

    Returns whether the branch may hold a declaration. As in Tamarin, its text need not be valid.
    """
    source, at, depth, declares = scanner.source, scanner.start, 0, False
    while found := _MARK.search(source.text, at):
        scanner.tick()
        mark, start = found[0], found.start()
        declares |= _DECLARATION.search(source.text, at, start + 1) is not None
        at = end_of_block(source, start) if mark == "/*" else found.end()
        if mark in _ENDS and not depth:
            scanner.move_to(start)
            return declares
        if mark not in _ENDS and (hidden := _BRANCH_END.search(source.text, start, at)):
            raise source.error(hidden.start(), _IN_DOUBT, "remove the `#`, or write it plainly")
        depth += (mark == "#ifdef") - (mark == "#endif")
    scanner.move_to(len(source.text))
    return declares
