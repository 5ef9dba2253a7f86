kind: averaged
