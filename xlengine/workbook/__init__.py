"""Reading and writing workbooks: layout, styles, charts."""
