"""The canonical decomposition of an ARIMA model, as in SEATS (Maravall)."""
