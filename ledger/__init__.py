"""Who owns what. Prices and formula terms come in as plain values."""
