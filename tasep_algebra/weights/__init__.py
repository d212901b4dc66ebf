"""Exact stationary weights by each construction of the paper, and what follows from them."""
