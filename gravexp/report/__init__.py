"""Reports: what the database holds, as a web page with its figures and tables."""
