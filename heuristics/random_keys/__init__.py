"""Random keys: the compiled side of the public decoder, and the methods that search them."""
