"""The automatic choices for weeks and days. A fit costs much more there, so each step makes many choices at once."""
