"""The frame around every page: navigation, the data and model panels, the λ bar and downloads."""
