"""From what was asked to a specification with every automatic choice written out."""
