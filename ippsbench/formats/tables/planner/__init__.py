"""The planner's table, in each of its shapes."""
