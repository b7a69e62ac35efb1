"""Finding the tables on a sheet, and where each has its dates."""
