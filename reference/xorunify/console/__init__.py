"""What the commands need in every notation: the terminal, time limits, files and answers."""
