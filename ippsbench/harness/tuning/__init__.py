"""Tuning a method on some instances, to be judged on others."""
