"""Turns a command into a problem that has exactly its unifiers or variants, or refuses the command.

`questions` joins three steps:

1. `recognition` finds the law of each operator that the command reaches. It compares the module's
   equations with known `axioms`, and leaves abelian groups and their powers to `groups`.
2. `sort_erasure` shows that the sorts cannot change the answer. It tries each choice of `universes`
   that the command allows. It may leave a doubt, which `sorted_steps` settles.
3. `translation` turns trees into our terms, and `back_translation` turns our answers into trees.

Where a step refuses, `order_sorted` translates the command with its sorts and equations as they
are, and reads its `identities` as rules. That problem lies beyond the class.

`least_sorts` computes the sorts of a tree, as Maude does.
"""
