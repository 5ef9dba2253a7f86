"""What several methods need: sensors, the ground, noise, and the words of their notes."""
