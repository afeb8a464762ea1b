"""Named instances, suites and what is known about them."""
