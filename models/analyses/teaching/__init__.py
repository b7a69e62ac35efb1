"""The statistics behind the lessons."""
