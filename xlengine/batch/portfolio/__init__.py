"""A project in each row of a table, evaluated as arrays over a base workbook."""
