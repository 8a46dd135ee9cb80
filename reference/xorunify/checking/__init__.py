"""Tests substitutions against a problem and against each other: soundness and subsumption."""
