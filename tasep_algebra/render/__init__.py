"""Reports, derivations and pictures, from the records that the layers below return."""
