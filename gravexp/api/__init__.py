"""What the command line and Python users can ask for."""
