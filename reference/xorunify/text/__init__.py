"""Reads terms, problems, theories and answers from text and JSON.

`problems`, `theories` and `answers` are the ways in. Each cuts a `Source` into sections, and has
`notations` choose the reader for each: that of `native/`, or of its dialect `tamarin/`.
"""
