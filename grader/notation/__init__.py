"""Reading and writing numbers, expressions, tables, LPs and answer sheets."""
