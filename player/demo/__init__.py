"""A song that the project synthesises, so that there is something to play on the first start."""
