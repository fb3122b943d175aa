"""Delimited text and workbooks: their columns, and what the cells mean."""
