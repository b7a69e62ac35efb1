"""The checks and cures of weeks and days.

Among thousands of values nearly anything is significant, so a check fails only on an effect large enough to matter.
"""
