"""Stage 1: find the files, whose they are, what they answer, and which cells are to be run."""
