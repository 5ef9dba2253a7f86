"""Running the trials of stored runs, and writing down what they give."""
