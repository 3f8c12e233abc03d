"""Questions whose answer is a formula, or a derivation. Only these load sympy."""
