"""Finding the inputs in a workbook that people have filled, rearranged and saved with other programs."""

from xlengine.workbook.reader.study import read_study, study_in

__all__ = ["read_study", "study_in"]
