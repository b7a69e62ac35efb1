"""Exact smoothing of any unobserved-components model. Both engines use it."""
