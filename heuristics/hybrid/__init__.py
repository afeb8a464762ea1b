"""The default method: the memetic search and CP-SAT in one budget."""
