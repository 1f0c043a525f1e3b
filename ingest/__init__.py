"""Bytes to tidy frames. Every figure keeps its file, sheet and cell."""
