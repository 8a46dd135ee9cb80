"""What a command needs in any notation: the console, time limits, files, and answering."""
