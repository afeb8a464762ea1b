"""Tables, statistics and figures from run records."""
