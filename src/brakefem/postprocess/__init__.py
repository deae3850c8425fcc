"""Results, comparisons, plots, the report and the files for ParaView. Internal."""
