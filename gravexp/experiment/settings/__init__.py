"""The schema behind the configs: one module for each group of keys."""
