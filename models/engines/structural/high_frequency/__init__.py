"""The structural model for weeks and days, whose seasonal pattern is a function of the date."""
