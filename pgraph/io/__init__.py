"""One module a format, over a shared layer for text, numbers and tables."""
