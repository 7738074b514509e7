"""Writing files so that nothing is lost: not an input, a user's own file or an earlier result."""
