"""What the real Maude accepts is answered or undecided, and is never an error."""

import pytest

from tests.maude.commands import checked, run, solved
from tests.maude.real import transcripts

HEAD = """fmod M is sorts S T . subsort T < S . op a : -> S . op f : S -> S [iter] .
  op h : S -> S . var X : S ."""
META = "fmod 'A is nil sorts none . none none none none endfm"


def module(statements="", command="red h(a) ."):
    return f"{HEAD}\n  {statements}\nendfm\n{command}\n"


UNSUPPORTED = [
    (module(command="unify f^200(X:S) =? f^300(a) ."), "5:7: the iterated form `f^200`"),
    (module(command="red in NAT : s_^3(0) ."), "`s_` is of the prelude"),
    (module(command="reduce a :: S ."), "5:10: sort tests"),
    (module("op _::_ : S S -> S .", "red a :: S ."), "sort tests"),
    (module("eq h(X) = if X :: T then a else X fi ."), "sort tests"),
    (module(command="red (a) . S ."), "a qualifier"),
    (module(command="red (a).[S] ."), "a qualifier"),
    (module("op <Q> : -> S [special (id-hook QuotedIdentifierSymbol)] .", "red 'x ."), "literal"),
    (module("eq h(X) = X [extension] ."), "`extension`"),
    (module("op k : Any -> S [poly (1)] ."), "`poly`"),
    (module("op : : -> S ."), "an operator named `:`"),
    (module(command="nar a =>* X ."), "the command `nar`"),
    ("obj M is sort S . op a : -> S . endo\nred a .\n", "`obj`"),
    ("obj M is sort S . op a : -> S . jbo\nred a .\n", "`obj`"),
]
SUPPORTED = [
    module("op -_ : S -> S [iter] . eq h(-_^2(a)) = a ."),
    module(command="unify f^2(X:S) =? f^3(a) ."),
    module("op _+_ : S S -> S [identity: a] .", "red a + a ."),
    module('eq h(Y:[S]) = a [print "at" Y:[S]] .'),
    module('op k : -> S [metadata "two\\\nlines"] .'),
    module("op (:) : -> S ."),
    module("op endfm : -> S . eq h(endfm) = a ."),
    f"fmod N is pr META-LEVEL . op m : -> Module . eq m = {META} . endfm\n{module()}",
    f"fmod N is pr META-LEVEL . op m : -> Module . eq m = ({META}) . endfm\n{module()}",
    f"fmod EMPTY is endfm {module()}",
    f"set generate-by NAT on .\n{module(command='red 1 .')}",
]


def accepted_by_maude(texts):
    replies = transcripts(texts)
    assert [reply for reply in replies if "Warning" in reply or " in " not in reply] == []
    return replies


@pytest.mark.parametrize(("text", "cause"), UNSUPPORTED, ids=[case[1] for case in UNSUPPORTED])
def test_unsupported_syntax_is_undecided(text, cause):
    done = run("solve", text)
    assert (done.returncode, "error:" in done.stderr) == (3, False)
    assert cause in done.stderr


def test_maude_accepts_that_syntax_and_its_replies_get_no_verdict():
    texts = [text for text, _ in UNSUPPORTED]
    for text, reply in zip(texts, accepted_by_maude(texts), strict=True):
        assert run("check", text, reply).returncode == 3, text


def test_rare_syntax_is_answered():
    for text, reply in zip(SUPPORTED, accepted_by_maude(SUPPORTED), strict=True):
        assert [verdict["status"] for verdict in checked(text, reply)] == ["pass"], text


def test_what_only_looks_like_unsupported_syntax_is_an_error():
    terms = ["h^2(a)", "f^0(a)", "a :: Missing", "(a) . Missing", "'x", "a ::"]
    texts = [module(command=f"red {term} .") for term in terms]
    for text, reply in zip(texts, transcripts(texts), strict=True):
        assert ("no parse" in reply, run("solve", text).returncode) == (True, 2), text


def test_a_command_that_names_a_module_selects_it():
    shown = "all components desugared eq eqs fmod fth kinds mb mbs mod module obj omod op ops oth "
    shown += "profile rl rls rule rules sd sds smod sort sorts sth strat strats summary th var vars"
    verbs = ["select", "dump", "do clear memo", *(f"show {what}" for what in shown.split())]
    other = "fmod OTHER is sort S . op a : -> S . endfm"
    texts = [module(command=f"{other}\n{verb} M .\nred a .") for verb in verbs]
    for text, reply in zip(texts, accepted_by_maude(texts), strict=True):
        assert "reduce in M :" in reply
        assert [answer["module"] for answer in solved(text)] == ["M"], text
