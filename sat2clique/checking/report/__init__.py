"""Rows as people read them: the ranking, the summary and the page."""
