"""Proofs of completeness: their form, their file format, and their checker."""
