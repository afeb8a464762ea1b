"""One run under the referee."""
