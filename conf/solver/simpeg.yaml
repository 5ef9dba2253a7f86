kind: simpeg
