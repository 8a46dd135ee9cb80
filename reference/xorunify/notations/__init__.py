"""Other tools' notations. Each builds on `syntax`, which knows none of them."""
