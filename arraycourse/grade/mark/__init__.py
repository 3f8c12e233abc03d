"""Stage 3: give the marks, from the tests and by hand, and note answers that are alike."""
