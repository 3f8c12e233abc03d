"""Derivations as chains of lines. Each line is read once, and both typeset and checked."""
