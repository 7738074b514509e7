"""The one way from a file to a table, and from a table to a column.

``files.open_sheets`` gives the sheets of any kind of file. A reader of an unusual layout takes
their ``rows``. A reader of a table with headings calls ``table.find_table``, and takes its
columns, which may have millions of cells. ``choosing.choose_column`` settles which is meant.
"""
