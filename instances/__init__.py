"""Bundled data: the paper's problems, its published figures and the suite definitions."""
