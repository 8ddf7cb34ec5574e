"""Finding the inputs in a workbook that people have filled, rearranged and saved with other programs."""
