"""Files of any format: the way in, the way out, and the folders that hold them."""
