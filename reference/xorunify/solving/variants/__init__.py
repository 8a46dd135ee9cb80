"""Runs the algorithms of `rewriting` on a user's term, and confirms or judges sets of variants."""
