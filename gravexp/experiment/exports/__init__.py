"""What each kind of trial gives to the writers of `gravexp.formats.output`."""
