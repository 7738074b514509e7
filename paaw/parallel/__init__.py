"""Work on other cores, or on other machines."""
