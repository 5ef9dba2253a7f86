"""Layers of bottomless prisms: several models drawn together, and gravity with magnetics."""
