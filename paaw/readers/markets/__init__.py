"""Time series in their publishers' files, or in a plain table. Start at ``files.MarketFiles``."""
