"""Maude's notation. A command is answered only if it asks exactly what xorunify can decide.

Reading goes from `tokens` through `script` (commands), `declarations`, `signature` and `modules`
to `grammar` and `parser`, which give trees in the module's own operators. `theories` and `groups`
recognise those operators by their `laws`, `sorts` shows that the sorts cannot change the answer,
and `translation` gives our terms. `questions` joins these steps, `printer` goes back.

What Maude printed is cut at its echoes by `transcripts`. `pairing` finds each command's reply,
`pieces` and `layouts` account for every line of it, and `replies` reads its terms.

`solving` and `auditing` are the commands `solve` and `check`, and `reporting` is what they share.
"""
