"""Building blocks of the compiled recursions."""
