"""Case files: schema, units, tables, curves, duties and materials. Internal."""
