"""The condition of an `#ifdef`."""


def holds(words: list[str], flags: set[str]) -> bool:
    """A formula of flags with not, &, | and brackets. A word where an operator is due ends it."""
    # For each open bracket: the disjunction so far, the last conjunction, and a pending negation.
    outer: list[tuple[bool, bool, bool]] = []
    some, every, negated, operand_due = False, True, False, True
    for word in words:
        if operand_due and word in ("not", "¬"):
            negated = not negated
        elif operand_due and word == "(":
            outer.append((some, every, negated))
            some, every, negated = False, True, False
        elif operand_due:
            every, negated, operand_due = every and (word in flags) != negated, False, False
        elif word == ")" and outer:
            value = some or every
            some, every, negated = outer.pop()
            every, negated = every and value != negated, False
        elif word in ("&", "∧"):
            operand_due = True
        elif word in ("|", "∨"):
            some, every, operand_due = some or every, True, True
        else:
            break
    return some or every
