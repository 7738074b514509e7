"""What does one person get?"""
