"""Every series of a table: adjusted, summed up, saved as a set, and updated next month."""

from .running import Batch, adjust_all, open_set, save_set
from .totals import Hierarchy
from .trees import hierarchy

__all__ = ["Batch", "Hierarchy", "adjust_all", "hierarchy", "open_set", "save_set"]
