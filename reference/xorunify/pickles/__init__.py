"""Pickles: new ones hold only public names, and those of earlier releases still load."""
