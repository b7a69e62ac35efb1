"""Controls, figures and tables: results in, Dash components out."""
