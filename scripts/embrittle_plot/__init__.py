"""Reads and draws the results of embrittle, with numpy and matplotlib only."""
