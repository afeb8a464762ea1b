"""Learned dispatching policies: an environment to train them in, and a way to referee them."""
