import os

# The tests' tools bring defusedxml, with which openpyxl would use a slower parser than it does in a user's install.
os.environ["OPENPYXL_DEFUSEDXML"] = "False"
