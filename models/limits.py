"""Bounds on what one call may ask for. The library, the command line and the server share them."""

MIN_YEARS = 3
MIN_WEEKS_OF_DAYS = 8
MAX_PERIODS = 3000  # of a month or more
MAX_DAYS = 25_000
LAMBDA_MIN = -1.0
LAMBDA_MAX = 2.0
LAMBDA_RANGE = f"from {LAMBDA_MIN:g} to {LAMBDA_MAX:g}"
MAX_ARIMA_GAPS = 240
MAX_ARMA_LAG = 36
MAX_ARMA_COEFFICIENTS = 12  # that are estimated
MAX_PARAMETERS = 80
MAX_HORIZON = 120
MAX_YEARS_AHEAD_OF_DAYS = 3  # and of weeks
# More parts share the draws of so many, have only their warnings for notes, and get no charts of their own.
MAX_PARTS_IN_FULL = 50
MAX_OUTLIERS = 100
MAX_SPANS = 20
MAX_REGRESSORS = 20
MAX_DRAWS = 10_000
MAX_SIMULATED_VALUES = 6_000_000
MAX_FAN_CURVES = 9
# On the page All series, whose rows the browser must hold. The library and the command line take any number.
MAX_SERIES_ON_PAGE = 500
MAX_VALUES_ON_PAGE = 400_000
MAX_NAME_LENGTH = 500
# Of a series that is saved, which may come from Python under any name. A cell of a workbook holds no more.
MAX_SAVED_NAME_LENGTH = 32_767
MAX_REPAIRS = 50
