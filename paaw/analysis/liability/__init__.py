"""What is owed at the start, and what does the transition cost?"""
