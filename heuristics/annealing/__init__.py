"""The local search for the full shop: any rule, any objective, every move evaluated exactly."""
