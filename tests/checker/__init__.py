"""The checker alone, on certificates that are written by hand or at random."""
