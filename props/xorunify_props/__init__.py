"""Properties and strategies."""
