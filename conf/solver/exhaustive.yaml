kind: exhaustive
