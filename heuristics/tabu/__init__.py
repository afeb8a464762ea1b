"""Tabu search on the disjunctive graph, for the makespan of a shop without further rules."""
