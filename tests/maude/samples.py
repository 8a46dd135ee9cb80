"""Modules, commands and replies that several tests use."""

XOR = """fmod XOR is
  sorts Name Msg .
  subsort Name < Msg .
  ops a b c : -> Name .
  op 0 : -> Msg .
  op _+_ : Msg Msg -> Msg [assoc comm] .
  op f : Msg -> Msg .
  op <_,_> : Msg Msg -> Msg .
  vars X Y Z : Msg .
  eq X + 0 = X [variant] .
  eq X + X = 0 [variant] .
  eq X + X + Y = Y [variant] .
endfm
"""
POWERS = """sort Exp . op 1 : -> Exp . op _*_ : Exp Exp -> Exp [assoc comm] . op /_ : Exp -> Exp .
  op e : Msg -> Exp . op _^_ : Msg Exp -> Msg [prec 20 gather (E e)] . vars E F G : Exp .
  eq X ^ 1 = X [variant] . eq X ^ E ^ F = X ^ (E * F) [variant] . eq 1 * E = E [variant] .
  eq E * / E = 1 [variant] . eq E * F * / E = F [variant] . eq / / E = E [variant] .
  eq / 1 = 1 [variant] . eq / E * / F = /(E * F) [variant] . eq /(E * F) * E = / F [variant] .
  eq / E * / F * G = /(E * F) * G [variant] . eq /(E * F) * F * G = / E * G [variant] .
  eq /(F * / E) = E * / F [variant] ."""
NUMBERED = """fmod MSG is
  protecting NAT .
  sorts Fresh Msg .
  subsort Fresh < Msg .
  op f : Nat -> Fresh .
  op zero : -> Msg .
  op xor : Msg Msg -> Msg [assoc comm] .
  op pair : Msg Msg -> Msg .
  op fst : Msg -> Msg .
  vars X Y : Msg .
  eq fst(pair(X, Y)) = X [variant] .
  eq xor(X, zero) = X [variant] .
  eq xor(X, X) = zero [variant] .
  eq xor(X, X, Y) = Y [variant] .
endfm
"""
# Each n gives a command in that module, with numerals and variables of its own.
NUMBERED_COMMANDS = {
    "reduce": "reduce xor(f({n}), fst(pair(x{n}:Msg, f({n}0))), f({n})) .\n",
    "unify": "unify xor(x{n}:Msg, y{n}:Fresh) =? xor(f({n}), f({n}0)) .\n",
    "match": "match pair(xor(x{n}:Msg, f({n})), y{n}:Msg) <=? pair(xor(f({n}), f({n}0)), zero) .\n",
    "variant unify": "variant unify xor(x{n}:Msg, f({n})) =? fst(pair(y{n}:Fresh, zero)) .\n",
}
KEYS = """fmod M is
  sorts Name Key Msg . subsorts Name Key < Msg .
  ops a b : -> Name . op k : -> Key . op shared : Msg -> Key . op 0 : -> Msg .
  ops enc sign (<_,_>) : Msg Msg -> Msg [frozen (1 2)] . op pk : Msg -> Msg [frozen] .
  op _+_ : Msg Msg -> Msg [assoc comm] . op fst : Msg -> Msg .
  op dec : Msg Msg -> Msg . op open : Msg Msg -> Msg .
  vars M X Y : Msg .
  eq X + 0 = X [variant] . eq X + X = 0 [variant] . eq X + X + Y = Y [variant] .
  eq dec(enc(M, K:Key), K:Key) = M [variant] . eq fst(< X, Y >) = X [variant] .
  eq open(sign(M, K:Key), pk(K:Key)) = M [variant] .
endfm
"""
PARTIAL = KEYS.replace("op dec : Msg Msg ->", "op dec : Msg Key ~>")
SWAP = "f(X) + f(Y) =? f(a) + f(b)"

LINE = "=" * 42
FILE = f"{XOR}variant unify {SWAP} .\n"
FIRST = "\nUnifier 1\nrewrites: 1 in 0ms cpu (0ms real) (~ rewrites/second)\nX --> a\nY --> b\n"
SECOND = "\nUnifier 2\nX --> b\nY --> a\n"
END = "\nNo more unifiers.\n"


def xor_with(statements):
    return XOR.replace("endfm", f"  {statements}\nendfm")


def reply(*parts, echo=f"variant unify in XOR : {SWAP} ."):
    return f"{LINE}\n{echo}\n{''.join(parts)}"
