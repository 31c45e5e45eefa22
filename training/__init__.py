"""Makes the weights in resources/. Needs the `train` extra."""
