"""The mixed integer programs, in PuLP."""
