"""The Box-Cox transformation, and the way back to the original scale."""
