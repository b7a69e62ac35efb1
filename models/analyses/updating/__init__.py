"""Next month: an earlier analysis applied to newer data."""
