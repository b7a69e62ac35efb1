"""A checked series, and the examples that ship with the package."""
