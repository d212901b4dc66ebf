"""Exact stationary weights of any model, and what follows from them."""
