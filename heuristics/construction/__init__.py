"""Ways to build a good first schedule."""
