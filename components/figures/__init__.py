"""One module a family of charts: result in, Plotly figure out."""
