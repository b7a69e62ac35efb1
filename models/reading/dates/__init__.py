"""Reading dates: one cell at a time, and then a whole line of cells."""
