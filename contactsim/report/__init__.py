"""Pictures, the HTML report and CSV, from a result."""
