"""Who is born, earns, claims and dies, and the fitting of that to SSA's files."""
