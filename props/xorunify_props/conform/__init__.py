"""Runs a solver on many problems, judges each answer, and shrinks what fails."""
