"""Builds schedules one chosen action at a time, for `ippsbench.Environment`."""
