"""The Social Security Administration's files, in the layouts in which it publishes them."""
