"""Files in and out: workbooks, histories, plans and saved work."""
