"""The formula language of `derive`, of students' answers and of authors' workings.

`reading` turns text into a tree, and `functions` is the table of what it may call. Neither loads
sympy. `evaluator` gives a tree's value in a `scope` of names, and `typeset` gives its LaTeX.
"""
