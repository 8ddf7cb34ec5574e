"""Many projects at once: folders of workbooks, and portfolios with a project in each row of a table."""
