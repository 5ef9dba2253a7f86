kind: crowded
