"""What every room may use: other libraries' objects, optional imports and pieces of messages."""
