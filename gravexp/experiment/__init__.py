"""Configs, trials, the runner and its executors."""
