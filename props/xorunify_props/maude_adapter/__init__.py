"""Maude's variant unification behind the protocol of `xorunify-conform`.

    xorunify-conform -- python -m xorunify_props.maude_adapter [--filtered]

Maude is under the GPL and cannot be interrupted, so only this child process ever loads it.
"""
