kind: correlated
