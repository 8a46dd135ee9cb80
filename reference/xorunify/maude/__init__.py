"""Maude's notation. A command is answered only if it asks exactly what xorunify can decide.

Reading goes from `tokens` through `script` to `commands`, with their `verbs`, and to a `library` of
`modules`, which starts with the `prelude`. Their `declarations` make a `signature` and a `grammar`,
and the `parser` gives trees in the module's own operators.

`theories` and `groups` recognise those operators by their `laws`. `universes` shows that the
`sorts` cannot change the answer: it tries each `sorting` that a `survey` allows, and may leave a
doubt for `replay` to settle. `translation` then gives our terms, and `back_translation` and
`printer` go back. `questions` joins these steps, and `refusals` is how any of them says no.

What Maude printed is cut at its echoes by `transcripts`. `pairing` finds each command's reply,
`pieces` and `layouts` account for every line of it, and `replies` reads its terms.

`solving` and `auditing` are the commands `solve` and `check`. `reporting` is what they share, and
`witnesses` words a verdict in the module's operators.
"""
