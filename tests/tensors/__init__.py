"""Tests of `tasep_algebra.tensors`."""
