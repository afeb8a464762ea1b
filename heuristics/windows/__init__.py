"""Annealing in one window of time after another, for large shops with rules or due dates."""
