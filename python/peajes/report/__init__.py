"""Results to sheets: tables and pages that any host can write."""
