"""A lower bound from prices on each machine's time, at which every job is scheduled alone."""
