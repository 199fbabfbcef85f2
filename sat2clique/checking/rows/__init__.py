"""The rows of `check`, and the files that store them."""
