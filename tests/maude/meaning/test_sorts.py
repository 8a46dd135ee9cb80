"""Sorts are erased where they change nothing, and kept elsewhere. The real Maude judges both."""

import random
import re

import pytest

from tests.maude.agreeing import agreements, assert_right_or_undecided
from tests.maude.commands import checked, in_the_class_alone, solved
from tests.maude.real import transcripts
from tests.maude.samples import KEYS, PARTIAL
from tests.support import EXAMPLES, count

_COMMANDS = [
    *["variant unify {} =? {}"] * 4,
    *["variant match {} <=? {}", "unify {} =? {}", "irredundant unify {} =? {}"],
    *["match {1} <=? {0}", "red {}", "red {} == {}"],
]
# Without these, narrowing in a sum that has only a kind is undecided.
_EXTENSIONS = (
    "eq X + 0 + Z:[Msg] = X + Z:[Msg] [variant] . eq X + X + Z:[Msg] = Z:[Msg] [variant] ."
)


def _sorted_module(generator):
    """XOR and decryption, over sorts that mostly agree, and here and there do not."""
    pick = generator.choice
    usual = pick(["Msg", "Msg", "[Msg]"])

    def sort(often, rarely=("Msg", "[Msg]", "Key", "Name", "Other")):
        return often if generator.random() < 0.8 else pick(rarely)

    order = pick(["Name Key < Msg", "Name < Key < Msg", "Name < Msg", "Name Key < Msg < Other"])
    key = usual if "Key" in order else "Key"
    plain, commutes = key.strip("[]"), generator.random() < 0.3
    leaves = [
        "a",
        "b",
        "k",
        "0",
        "N:Name",
        "P:Name",
        "L:Key",
        *(f"{x}:{sort(usual)}" for x in "UVWUVW"),
    ]

    def term(depth):
        if not depth or generator.random() < 0.25:
            return pick(leaves)
        inner, secret = term(depth - 1), pick(["k", "L:Key", f"J:{key}"])
        forms = [f"({inner} + {term(depth - 1)})", f"h({inner})", f"pk({secret})"]
        forms += [f"c({inner}, {pick(leaves)})"] * commutes
        return pick([*forms, forms[0], f"e({inner}, {secret})", f"d({inner}, {secret})"])

    return f"""fmod M is
  sorts Name Key Msg Other . subsorts {order} .
  ops a b : -> Name . op k : -> Key . op 0 : -> {sort("Msg", ["Name"])} .
  op _+_ : Msg Msg -> {sort("Msg", ["[Msg]"])} [assoc comm] . op c : Msg Msg -> Msg [comm] .
  op h : {sort("Msg")} -> {sort("Msg")} . op pk : {pick(["Key", plain])} -> {sort("Msg")} .
  op e : {sort("Msg")} {plain} -> {sort("Msg")} . op d : {sort("Msg")} {plain} -> Msg .
  vars X Y : {sort(usual, ["Msg", "[Msg]"])} . var K : {sort(key, ["Key", "[Key]"])} .
  eq X + 0 = X [variant] . eq X + X = 0 [variant] . eq X + X + Y = Y [variant] .
  eq d(e(X, K), K) = X [variant] . {pick([_EXTENSIONS, "", "", "", ""])}
endfm
{pick(_COMMANDS).format(term(2), term(1))} .
"""


def _sorted_bags(generator):
    """An AC operator with one or two declarations, over sorts that may or may not suit it."""
    pick = generator.choice
    usual = pick(["Bag", "Bag", "Top", "[Top]"])

    def sort(often=usual):
        return often if generator.random() < 0.9 else pick(["Elt", "Bag", "Top", "[Top]"])

    def bag(*more):
        parts = ["a", "b", "t" if usual != "Bag" else "c", "N:Elt", "P:Elt", *more]
        parts += [f"{x}:{sort()}" for x in pick(["UV", "UVW"]) * 2]
        return " ; ".join(pick(parts) for _ in range(pick([1, 2, 2, 2, 3])))

    # Maude asks that the declarations be associative, as these are.
    main = pick([f"{usual} {usual} -> {usual}"] * 4 + ["Top Top -> Bag", "Bag Bag -> Bag"])
    more = pick([[], [], [], ["Elt Elt -> Elt"], ["Bag Top -> Bag", "Top Top -> Top"]])
    declarations = " ".join(f"op _;_ : {profile} [assoc comm] ." for profile in [main, *more])
    form = pick([*_COMMANDS[:-2], "red {} ; {}"])
    command = form.format(bag(f"h({bag()})"), bag(f"h({bag()})"))
    if form.startswith("red"):  # Maude may print the sort Top for a ; X:[Top], which lacks it.
        command = command.replace("[Top]", "Top")
    return f"""fmod M is
  sorts Elt Bag Top . subsorts Elt < Bag < Top .
  ops a b : -> Elt . op c : -> Bag . op t : -> Top . op h : {sort()} -> {sort("Bag")} .
  {declarations}
endfm
{command} .
"""


def _destructors(generator):
    """Total and partial ones, with keys of a sort of their own, and terms that tend to reduce."""
    pick = generator.choice
    key, message = pick(["Key", "Key", "Msg"]), pick(["Msg"] * 4 + ["[Msg]"])
    arrows = [pick(["->", "~>", "~>"]) for _ in range(3)]
    leaves = ["a", "b", "k", "U:Msg", "V:Msg", "U:Msg", "N:Name", "L:Key"]
    keys = [
        "k",
        "L:Key",
        *generator.sample(["j", "sh(V:Msg)", "a", "V:Msg", "fst(< k, a >)", "i(k)"], 2),
    ]

    def term(depth):
        if not depth or generator.random() < 0.2:
            return pick(leaves)
        inner, other, one, two = term(depth - 1), term(depth - 1), pick(keys), pick(keys)
        return pick(
            [
                *[f"dec({inner}, {one})", f"dec(enc({inner}, {one}), {two})"] * 2,
                *[f"enc({inner}, {one})", f"fst({inner})", f"fst(< {inner}, {other} >)"],
                *[f"< {inner}, {other} >", f"({inner} + {other})", f"i({inner})"],
                f"open({inner}, {pick([f'pk({one})', other])})",
                f"open(sign({inner}, {one}), pk({two}))",
            ]
        )

    return f"""fmod M is
  sorts Name Key Msg . subsorts {pick(["Name Key < Msg"] * 3 + ["Name < Key < Msg"])} .
  ops a b : -> Name . ops k j : -> Key . op sh : Msg -> Key . op 0 : -> Msg .
  op _+_ : Msg Msg -> Msg [assoc comm frozen] . op <_,_> : Msg Msg -> Msg . op i : Msg -> Msg .
  ops enc sign : Msg {pick([key, "Msg"])} -> Msg [frozen] . op pk : {pick([key, "Msg"])} -> Msg .
  op dec : Msg {pick(["Key", "Msg"])} {arrows[0]} Msg [frozen (1)] .
  op fst : Msg {arrows[1]} Msg . op open : Msg Msg {arrows[2]} Msg .
  vars X Y : {message} . var K : {key} .
  eq X + 0 = X [variant] . eq X + X = 0 [variant] . eq X + X + Y = Y [variant] .
  eq dec(enc(X, K), K) = X [variant] . eq fst(< X, Y >) = X [variant] . eq i(i(X)) = X [variant] .
  eq open(sign(X, K), pk(K)) = {pick(["X", "X", "i(X)"])} [variant] .
endfm
{pick([*_COMMANDS, "red {}", "variant unify {} =? {}"]).format(term(2), pick([term(0), term(1)]))} .
"""


def _confirmations(text):
    """Commands by which Maude itself tells that each of our unifiers is well sorted, and one."""
    module, command = text.split("endfm\n")
    (answer,) = solved(text)
    equation = command.split(f"{answer['command']} ")[-1].removesuffix(" .\n")
    if "Msg < Other" in module:  # A kind is printed by its greatest sort.
        equation = equation.replace("[Msg]", "[Other]")
    lines = []
    for unifier in answer["unifiers"] if "unify" in answer["command"] else ():
        values = {x: f"({value})" for x, value in unifier.items()}
        lines += [f"match {x} <=? {value} ." for x, value in values.items()]
        instance = re.sub(r"\b[A-Z]:[][\w]+", lambda x, v=values: v.get(x[0], x[0]), equation)
        left, right = instance.split("=?")
        is_variant = "variant" in answer["command"]
        lines += [f"red ({left}) == ({right}) ." if is_variant else f"match {left} <=? {right} ."]
    return "\n".join([f"{module}endfm", *lines, ""]), len(lines)


@pytest.mark.scaled
@pytest.mark.parametrize("module", [_sorted_module, _sorted_bags, _destructors])
def test_sorts_are_erased_only_where_they_change_nothing(module):
    generator = random.Random(1)
    texts = list(dict.fromkeys(module(generator) for _ in range(count(50, 3000))))
    # `unify` is answered even if an equation is ill formed, but then Maude warns.
    texts = [text for text in texts if solved(f"{text}red a .")[1]["complete"]]
    assert len(texts) >= count(40, 1500)
    limits = [solved(text)[0].get("limit") for text in texts]
    accepted = [text for text, limit in zip(texts, limits, strict=True) if limit is None]
    agreed = agreements(accepted, lambda answers: len(answers) >= len(texts) // 8)
    asked = [case for case in map(_confirmations, accepted) if case[1]]
    for (text, number), printed in zip(asked, transcripts([t for t, _ in asked]), strict=True):
        assert printed.count("Matcher 1\n") + printed.count("Bool: true") == number, text + printed
    kept = sum("by rewriting" in answer for answer in agreed)
    print(f"of {len(texts)} distinct files, {len(agreed)} agree, {kept} of them beyond the class")
    print(f"Maude confirms each of our unifiers for the {len(asked)} that have some")
    assert min(len(agreed) - kept, kept) >= len(texts) // 8
    assert len(asked) >= len(texts) // 16


def _sorted_group(generator):
    """Diffie-Hellman, in which one declaration or another may take or give more than messages."""
    pick = generator.choice
    module = (EXAMPLES / "diffie-hellman.maude").read_text().partition("endfm")[0]

    def declared(found):
        return found[0] if generator.random() < 0.93 else pick(["Top", "[Top]", "Name"])

    def line(found):
        if "assoc" not in found[0]:
            return re.sub("Msg", declared, found[0])
        wider = pick(["Top Top -> Top", "Top Top -> Msg", *["Msg Msg -> Msg"] * 10])
        return found[0].replace("Msg Msg -> Msg", wider)  # Maude asks that it stay associative.

    module = re.sub(r"(?m)^ *ops? .*", line, module)
    more = (
        "sorts Name Top . subsorts Name < Msg < Top . op l : Top Top -> Top . op h : Msg ~> Msg ."
    )
    one, two, three = (pick(["X", "X", "Y", "a", "g", "N:Name", "P:Name", "h(a)"]) for _ in "123")
    form = pick(["exp({}, {})", "inv({}) * {}", "{} * {}", "inv({}) ; {}"]).format(one, two)
    return f"{module}{more}\nendfm\nred {pick([form, f'l({form}, {three})'])} .\n"


@pytest.mark.scaled
def test_sorts_are_erased_only_where_they_change_no_variant():
    generator, texts = random.Random(2), {}
    while len(texts) < count(20, 3000):
        module = generator.choice([_sorted_module, _sorted_bags, _destructors, _sorted_group])
        head, _, command = module(generator).partition("endfm\n")
        if module is _sorted_bags:  # As for `red`, Maude would print a sort that the term lacks.
            command = command.replace("[Top]", "Top")
        if found := re.fullmatch(r"(?:red|variant unify) (.*?)(?: =[?=] .*| \.)\n", command):
            text = f"{head}endfm\nget irredundant variants {found[1]} .\n"
            texts[text] = solved(text)[0].get("limit")
    accepted = [text for text, limit in texts.items() if limit is None]
    agreed = agreements(accepted, lambda answers: len(answers) >= len(accepted) * 3 // 4)
    kept = sum("by rewriting" in answer for answer in agreed)
    print(f"of {len(texts)} distinct files, {len(agreed)} agree, {kept} of them beyond the class")
    assert min(len(agreed) - kept, kept) >= len(texts) // 8


ANSWERED = [
    (KEYS, "red dec(enc(a, k), k)", "Name: a"),
    (KEYS, "red dec(enc(X, k), fst(< k, a >))", "Msg: X"),
    (KEYS, "red dec(enc(a, k), b)", "Msg: dec(enc(a, k), b)"),
    (KEYS, "variant unify dec(X, k) =? Y", [{"Y": "dec(X, k)"}]),
    (KEYS, "variant unify dec(X, L:Key) =? a", [{"X": "enc(a, L:Key)"}]),
    (KEYS, "variant unify open(X, pk(shared(Y))) =? a", [{"X": "sign(a, shared(Y))"}]),
    (KEYS, "variant unify open(X, < Y, a >) =? a", []),
    (PARTIAL, "red dec(enc(a, k), k) + a", "Msg: 0"),
    (PARTIAL, "red dec(a, k) + b", "[Msg]: b + dec(a, k)"),
    (PARTIAL, "variant unify dec(X, k) =? a + Y /\\ Y =? b", [{"X": "enc(a + b, k)", "Y": "b"}]),
    (PARTIAL, "variant match dec(X, k) <=? Y", [{"X": "enc(Y, k)"}]),
    (PARTIAL, "unify dec(X, k) =? dec(a, L:Key)", [{"X": "a", "L:Key": "k"}]),
]


def test_where_the_sorts_cannot_matter_they_are_no_obstacle():
    texts = [f"{module}{command} .\n" for module, command, _ in ANSWERED]
    for text, printed, (*_, expected) in zip(texts, transcripts(texts), ANSWERED, strict=True):
        (answer,) = solved(text)
        given = f"{answer['sort']}: {answer['result']}" if "sort" in answer else answer["unifiers"]
        assert (answer["complete"], given) == (True, expected), text
        assert checked(text, printed)[0]["ok"], text


@pytest.mark.parametrize(
    ("module", "command", "cause"),
    [
        (KEYS, "red dec(enc(a, b), b)", "K:Key would stand for b, which need not be in Key"),
        (KEYS, "variant unify dec(X, Y) =? a", "the sort of K:Key cannot be expressed"),
        (KEYS, "variant unify open(X, Y) =? a", "may meet another sort in open(X, Y)"),
        (KEYS, "unify < X, L:Key > =? < a, shared(X) >", "the sort of L:Key cannot be expressed"),
        (KEYS.replace("_+_ : Msg", "_+_ : [Msg]"), "red a + Z:[Msg]", "how Maude orders"),
        (KEYS.replace("_+_ : Msg", "_+_ : Name"), "unify a + b =? N:Name", "orders and groups"),
        (PARTIAL, "variant unify dec(X, k) =? Y", "Y would stand for dec(X, k)"),
        (PARTIAL, "variant unify pk(dec(X, k)) =? Y", "Y would hold dec(X, k)"),
        (PARTIAL, "variant unify fst(< a, dec(X, k) >) =? a", "Y would stand for dec(X, k)"),
        (PARTIAL, "red dec(a, k) + dec(a, k)", "if dec(a, k) is in Msg"),
    ],
)
def test_otherwise_the_variable_or_the_term_is_named(module, command, cause):
    assert_right_or_undecided(text := f"{module}{command} .\n")
    with in_the_class_alone():
        assert cause in solved(text)[0]["limit"]


def test_a_claim_that_only_the_sorts_refute_fails():
    """Without sorts, each of these is the right answer."""
    for module, value in (KEYS, "dec(enc(a, b), b)"), (PARTIAL, "fst(< a, dec(a, k) >)"):
        echo = "variant unify in M : X =? a ."
        transcript = f"{echo}\nUnifier 1\nX --> {value}\nNo more unifiers.\n"
        assert checked(module + echo, transcript)[0]["sound"] is False
