"""Our own notation: decoding, tokens, terms and statements, and the form of JSON."""
