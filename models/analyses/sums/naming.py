"""What a name suggests."""

import re

_BALANCES = {"balance", "net", "saldo", "solde"}
_TOTALS = {"total", "totals", "totale", "totaal", "gesamt", "insgesamt", "summe", "sum", "all"}


def _words(name: str) -> set[str]:
    return set(re.split(r"[\W_]+", name.lower()))


def is_named_a_balance(name: str) -> bool:
    return bool(_words(name) & _BALANCES)


def stands_for_all(label: str) -> bool:
    """Such as "Total", or no label at all. "All other stores" does not."""
    return label.strip().lower() in {"", *_TOTALS} or label.lower().startswith("total ")


def is_named_a_total(name: str) -> bool:
    return bool(_words(name) & _TOTALS) and not is_named_a_balance(name)
