"""Finds the substitution behind the attack on Needham-Schroeder-Lowe with XOR.

    1. A -> B: {<na, A>}pk(B)
    2. B -> A: {<nb, na + B>}pk(A)
    3. A -> B: {nb}pk(B)

Alice opens a session with the intruder, who poses as Alice towards Bob. The intruder cannot open
Bob's reply, but can pass it on to Alice. Is there a nonce N for Bob that makes Alice accept it?
"""

from xorunify import App, Problem, Var, enc, normalize, pair, unify

alice, bob, intruder, na, nb = map(App, ["alice", "bob", "intruder", "na", "nb"])
chosen_nonce, learned_nonce = Var("N"), Var("Nb")

bob_sends = enc(pair(nb, chosen_nonce ^ bob), App("pk", alice))
alice_expects = enc(pair(learned_nonce, na ^ intruder), App("pk", alice))
(attack,) = unify(Problem([(alice_expects, bob_sends)]))

to_bob = enc(pair(chosen_nonce, alice), App("pk", bob))
to_intruder = enc(learned_nonce, App("pk", intruder))
print("the intruder sends Bob", normalize(attack.apply(to_bob)))
print("Alice then gives away ", normalize(attack.apply(to_intruder)))

# Lowe's original message 2 pairs the nonce with the name, and then no choice of N works.
paired = enc(pair(nb, pair(chosen_nonce, bob)), App("pk", alice))
expected = enc(pair(learned_nonce, pair(na, intruder)), App("pk", alice))
print("unifiers without XOR: ", len(unify(Problem([(expected, paired)]))))
