"""Questions whose answer is a function, judged by what it returns."""
