"""Regression effects: the calendar, outliers and the user's own variables."""
