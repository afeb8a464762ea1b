"""A lower bound on the makespan, by refuting horizons with edge finding and shaving."""
