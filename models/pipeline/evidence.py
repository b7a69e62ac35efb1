"""The tests behind a model's automatic choices, kept so that they can be shown."""

from collections.abc import Sequence
from dataclasses import dataclass

from ..arima.identification import Candidate

# The official programs take logs unless levels fit better by more than this ratio of residual variances.
LOG_PREFERENCE = 0.95


@dataclass(frozen=True)
class LogLevelTest:
    variance_ratio: float  # in levels over in logs, in comparable units

    @property
    def lam(self) -> float:
        return 0.0 if self.variance_ratio > LOG_PREFERENCE else 1.0


@dataclass(frozen=True)
class CalendarTest:
    name: str
    p_value: float
    kept: bool


@dataclass(frozen=True)
class Evidence:
    log_level: LogLevelTest | None = None
    calendar: Sequence[CalendarTest] = ()
    orders: Sequence[Candidate] = ()  # the chosen one first
