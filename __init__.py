"""Seasonal adjustment under the Box-Cox transformation. The library is `seasonlens.models`."""
