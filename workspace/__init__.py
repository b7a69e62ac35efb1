"""The one record of the user's work, and the rules by which it changes. It knows nothing of Dash."""
