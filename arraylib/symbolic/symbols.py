"""The course's symbols, with the assumptions that let sympy simplify them."""

import sympy as sp

j = sp.I

x, y, z = sp.symbols("x y z", real=True)
r, R = sp.symbols("r R", positive=True)
theta, phi = sp.symbols("theta phi", real=True)

omega, mu, epsilon = sp.symbols("omega mu varepsilon", positive=True)
beta, zeta, lam = sp.symbols("beta zeta lambda", positive=True)

I0 = sp.Symbol("I_0", positive=True)
ell = sp.Symbol(r"\ell", positive=True)

d, L, D = sp.symbols("d L D", positive=True)
N = sp.Symbol("N", integer=True, positive=True)
n, m = sp.symbols("n m", integer=True)
psi, alpha = sp.symbols("psi alpha", real=True)
u, v = sp.symbols("u v", real=True)
