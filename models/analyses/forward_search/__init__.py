"""The forward search. It is the one analysis that works inside the structural engine."""
