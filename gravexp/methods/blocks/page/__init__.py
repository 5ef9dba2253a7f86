"""The reports of block models: one module for each method, and their shared parts."""
