"""Substitutions against problems and against each other: soundness, matching, subsumption."""
