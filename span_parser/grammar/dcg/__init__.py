"""Definite clause grammars: Prolog's terms, its notation, and the clauses that they make."""
