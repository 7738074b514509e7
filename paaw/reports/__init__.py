"""What people read: statements, the run report, charts and exports."""
