"""Problems and malformed files on which both proof checkers are tested."""

TWO = "f(X) + f(Y) =? f(a) + f(b)"

# Problems that need the rarer rules.
RARE = [
    "X =? a; X != a",
    "use exponentiation; g^(X * Y) =? g^(Z * U); X + Y + Z =? U",
    "use exponentiation; X + X^(Y / Z) =? g + g^(Z / Y)",
    "use diffie-hellman; X =? g^X^Y; Z^X =? Z",
]

# Edits that make the proof of TWO malformed: the old text, the new text, and the error.
MALFORMED = [
    ('"version":1', '"version":4', "unknown version"),
    ('"version":1', '"version":true', "expected a natural number"),
    ("xorunify-proof", "other", "not a proof file"),
    ('"proofs":[', '"proofs":[], "old":[', "holds no proof"),
    ('"rule":"cancel"', '"rule":"trust"', "$.proofs[0].nodes[0].rule: unknown rule"),
    ('"atom":', '"other":', 'the field "atom" is missing'),
    ('"combination":[1,', '"combination":[1,1,', "given twice"),
    ('"combination":[1,', '"combination":[-1,', "natural number"),
    ('["f",0]', '["f",1]', "no term before this"),
    ('["f",0]', '["inv",0,0]', "inv takes 1 argument"),
    ('["b"]', '["a"]', "listed twice"),
    ('["b"]', '["f"]', "f is both"),
    ("]}\n]}", "", "not valid JSON"),
]

EXTENDED = """
use exponentiation
vars N : fresh
consts n : fresh
rule dec(enc(M, K), inv(K)) -> M
dec(X, k) + N =? g^Y + n
Y != a
"""

# Such edits for the proof of EXTENDED, which is in version 2 of the format.
MALFORMED_2 = [
    ('"version":2', '"version":2,"note":1', "$.note: unknown field"),
    ('"name":null', '"name":null,"note":1', "$.proofs[0].note: unknown field"),
    ('"use":', '"sorts":[],"use":', "theory.sorts: unknown field"),
    ('"sort":"fresh"}', '"sort":"fresh","kind":1}', "kind: unknown field"),
    ('"rule":"narrow"', '"rule":"narrow","why":1', "nodes[0].why: unknown field"),
    ('"columns":', '"rule":0,"columns":', "instances[0].rule: unknown field"),
    ('"const":"n","sort":"fresh"', '"const":"n"', 'the field "sort" is missing'),
    ('"exponentiation"', '"arithmetic"', "no theory is named"),
    ('"rules":[[', '"rules":[[2,1],[', "not confluent"),
    ('"rules":[[', '"rules":[[0,1],[', "$.proofs[0].theory: "),
    ('"version":2', '"version":1', 'the field "var" is missing'),
]
