"""Tables in text files and workbooks. `table.read_table` is the way in, and `writer.write_table` the way out.

`delimited` and `workbook` give rows, `header` tells the heading from the data, and `names`, `decimals` and `stamps`
read the cells. `loggers` gives the columns of a logger's own format.
It may use text, numerals and units.
"""
