"""A course from one workbook: exercises, worked solutions, marking and the web guide."""
