"""The workbench: the report in a browser, with the checker behind it. It decides nothing."""
