"""The last step: the dated rows of tables to named series."""
