"""From overrides and YAML files to validated settings."""
