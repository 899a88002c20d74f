"""What people see: files, summaries and the report."""
