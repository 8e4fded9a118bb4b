"""What users pass: arrays, tables and columns of other libraries, and the caller's variables."""
