"""From a series and a specification to an adjustment, whichever the engine."""
