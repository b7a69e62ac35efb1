"""A package, so that the benchmark of the same name can import the files written here."""
