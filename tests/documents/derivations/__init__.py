"""Tests of `tasep_algebra.documents.derivations`."""
