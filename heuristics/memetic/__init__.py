"""Tabu search or annealing, inside a small population."""
