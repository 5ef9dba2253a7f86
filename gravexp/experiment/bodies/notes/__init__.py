"""What a trial tells its user, in the terminal and the report: few sentences, plain, with units."""
