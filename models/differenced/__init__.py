"""A series that differencing makes stationary. Its likelihood and its outlier tests then need no states."""
