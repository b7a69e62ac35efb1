"""Direct against indirect adjustment of a weighted total (Maravall)."""
