kind: clean
