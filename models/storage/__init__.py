"""Analyses on their way out and back in: saved files, workbooks and Python code."""
