"""Families of transformations, one for each kind of series, and the way back to the original units."""
