"""One decomposition of a fit, corrected once, which every table and chart reads."""
