"""The formats of public benchmark files, a module each behind `registry`."""
