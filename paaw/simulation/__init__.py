"""SimPy processes that take a population through the reform."""
