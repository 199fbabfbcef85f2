"""The exact engine on any other graph, with or without weights."""
