"""The ledger in a database: its tables, and how rows get in and out of them."""
