"""What symbols mean beyond XOR and the key inverse: sorts, rewrite rules, AC symbols and powers.

`theory` has the value, and `laws` the table that every engine consults. `notes`, `gaps`, `fragment`
and `widening` deal with theories from Tamarin text, which may hold more than the engines are given.
"""
