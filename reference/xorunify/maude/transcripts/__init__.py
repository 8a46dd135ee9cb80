"""Reads what Maude printed for a file of commands.

`echoes` cuts a transcript wherever Maude echoed a command, and `pairing` finds the block that
belongs to each command of the file. `line_kinds` classifies the lines of a block, `reply_layout`
accounts for every one of them, and `replies` parses the terms in them.
"""
