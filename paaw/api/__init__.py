"""A module for each thing that a user does. ``paaw.__all__`` says which names are public."""
