"""Figures and formatted tables, as objects. Nothing here shows or saves them."""
