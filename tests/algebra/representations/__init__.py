"""Tests of `tasep_algebra.algebra.representations`."""
