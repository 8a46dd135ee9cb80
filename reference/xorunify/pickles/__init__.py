"""Lets the pickles of earlier releases load. `xorunify_normalize.publishing` is the mechanism."""
