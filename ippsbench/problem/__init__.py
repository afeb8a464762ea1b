"""Instances and schedules, apart from any file or solver."""
