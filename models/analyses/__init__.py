"""What is built on a result: diagnostics, forecasts, comparisons, updates and batches."""
