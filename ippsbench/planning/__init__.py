"""What a planner asks beyond one run: a second objective, and a new plan after news."""
