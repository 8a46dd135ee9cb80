"""From bytes, text and JSON to terms, problems and answers, and back."""
