"""Every series of a table: adjusted, summed up, saved as a set, and updated next month."""

from .running import Batch, adjust_all, open_set, save_set

__all__ = ["Batch", "adjust_all", "open_set", "save_set"]
