"""The second engine: plain Python, which shares only terms with the e-graph and the solvers."""
