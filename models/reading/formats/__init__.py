"""The first step: bytes to sheets of cells."""
