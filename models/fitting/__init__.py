"""A series, a model for it, and the model's fit at each λ: what every engine works with."""
