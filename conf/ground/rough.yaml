kind: rough
