"""The specification files of X-13ARIMA-SEATS: their syntax, their data, what they mean, and how to write one."""
