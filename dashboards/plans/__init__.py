"""A plan as people read it: its page, the drivers' sheets and the workbook."""
