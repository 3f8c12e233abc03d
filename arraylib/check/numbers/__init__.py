"""Questions whose answer is a number, or a list of numbers."""
