"""Results for people and programs to read: tables, JSON, CSV and the HTML report."""
