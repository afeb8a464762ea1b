"""The interface between the harness and a method, and the ways to plug one in."""
