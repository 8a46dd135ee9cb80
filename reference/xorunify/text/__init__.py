"""Problems, terms and answers from text and JSON, in whichever notation they state."""
