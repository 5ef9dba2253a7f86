"""Stations, grids, forward fields and noise. Metres, z up, mGal, g/cm³ and nT."""
