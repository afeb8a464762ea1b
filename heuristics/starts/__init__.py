"""Compiled ways to a good starting schedule, for the makespan without further rules."""
