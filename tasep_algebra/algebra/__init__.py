"""Coefficients, presentations, rewriting and tensors. Nothing here knows of particles."""
