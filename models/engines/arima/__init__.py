"""Regression with seasonal ARIMA errors: likelihood, estimation and the choice of order."""
