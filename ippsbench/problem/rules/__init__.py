"""The rules of the shop: a module for each, behind the one list in `registry`."""
