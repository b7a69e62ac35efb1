"""Forecasts, with λ estimated jointly with the model (Ansley)."""
