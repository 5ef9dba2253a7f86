kind: outliers
