"""Results as files: tables, GIS layers, plans and the report."""
