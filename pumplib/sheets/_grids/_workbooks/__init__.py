"""A workbook's cells. Calamine reads their values, and a module for each format adds the rest."""
