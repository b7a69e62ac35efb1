"""Which columns of a table are sums, or differences, of which. It is arithmetic, and fits no seasonal model."""
