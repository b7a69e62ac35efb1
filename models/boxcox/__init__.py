"""The Box-Cox transformation of positive numbers, and the moments of its inverse."""
