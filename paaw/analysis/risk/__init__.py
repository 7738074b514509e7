"""What could go wrong, and what does it take to hedge it?"""
