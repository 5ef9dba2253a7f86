"""The built-in methods, one folder each, with its settings, trial, export and page.

A folder names its methods in `METHODS`. What several of them need is in `shared`.
"""
