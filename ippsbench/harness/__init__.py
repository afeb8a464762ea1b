"""Runs methods under a clock and a checker."""
