"""Survey readers and result writers."""
