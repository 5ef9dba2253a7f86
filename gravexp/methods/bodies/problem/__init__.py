"""What a solver is asked: sensitivities, errors and a tolerance. Start at `posing.py`."""
