"""Particle systems and their matrix ansätze: the paper's hierarchy, and users' models."""
