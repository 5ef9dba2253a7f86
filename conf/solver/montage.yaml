kind: montage
