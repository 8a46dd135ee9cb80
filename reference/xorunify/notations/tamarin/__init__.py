"""Terms as a Tamarin model writes them: `names` says what they mean, and `reader` reads them."""
