"""Can an adjustment be trusted? Tests and studies that work on the result of either engine."""
