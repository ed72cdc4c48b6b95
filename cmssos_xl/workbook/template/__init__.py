"""Makes a new planning workbook from the schema."""
