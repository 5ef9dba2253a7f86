"""The built-in methods, one folder each, with its settings, trial, export and page.

A folder's `__init__.py` announces its methods, and imports nothing of theirs. What several of them
need is in `shared`.
"""
