"""Sends a user's own functions and files to the worker processes that run them."""
