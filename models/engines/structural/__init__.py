"""The basic structural model and its forward search (Proietti and Riani)."""
