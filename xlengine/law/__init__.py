"""Colombian law as dated data. Each module is one body of rules."""
