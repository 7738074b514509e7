"""The papers' parameters, estimated from data. A run imports nothing from here.

Series are pandas Series on a PeriodIndex, named for where they came from.
"""
