"""Reading YAML, tables, workbooks, matrices and profiles."""
