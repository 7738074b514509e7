"""What are wage bonds, PAAWs and pools worth, and who trades them?"""
