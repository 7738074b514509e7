"""What does an accrual or balancing rule do?"""
