"""The groups of keys that several methods have."""
