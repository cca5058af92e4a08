"""The targets that are quick to call. The spreadsheet has tests of its own, which call it once."""

LANGUAGES = ["python", "c", "javascript"]
ONLY_IN_PYTHON = ("digamma", "trigamma", "zeta", "gamma_lower", "gamma_upper", "Beta_inc")
