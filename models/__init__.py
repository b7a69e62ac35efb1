"""Seasonal adjustment under the Box-Cox transformation. The names exported here are the public library."""

from .api import adjust, forward_search, profile
from .errors import InputError

__all__ = ["InputError", "adjust", "forward_search", "profile"]
