"""Can a pay-as-you-go system pay what it has promised?"""
