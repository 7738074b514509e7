"""What a run or a data set shows: liabilities, estimates and replications."""
