"""What a claim is worth. Arrays in, arrays out: no database, no files."""
