"""Social Security reform with progressive personal accounts."""
