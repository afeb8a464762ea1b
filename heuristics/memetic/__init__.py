"""Tabu search on the disjunctive graph, inside a small population."""
