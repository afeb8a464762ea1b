"""What every search stands on: the shop as arrays, the objective, timing and decoding."""
