"""Terms and answers in JSON."""
