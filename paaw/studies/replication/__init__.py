"""The five papers' figures, computed again by the ordinary code. Start at ``table.replicate``."""
