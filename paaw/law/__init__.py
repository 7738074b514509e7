"""The statute: dated parameters and the benefit formula."""
