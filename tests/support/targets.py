"""The targets that are quick to call. The spreadsheet has tests of its own, which call it once."""

LANGUAGES = ["python", "c", "javascript"]
