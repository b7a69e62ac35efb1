"""Keep count of a file's settings, so that none which could change the numbers is dropped in silence."""

from collections.abc import Iterator

from ...errors import InputError
from .syntax import Block, Setting, as_number

# These blocks only test, chart or describe.
_DIAGNOSTIC = ("spectrum", "check", "identify", "history", "slidingspans", "metadata")
_EVERYWHERE = "print save savelog"
# By block: the settings that decide what is printed or how long the program tries, and not what is estimated.
_PASSED_OVER = {
    "series": "title name decimals comptype compwt appendfcst appendbcst saveprecision spectrumstart diffspectrum "
    "spectrumseries spectrumtype maxspecar peakwidth divpower",
    "transform": "title name",
    "regression": "tlimit",
    "arima": "title",
    "automdl": "",
    "estimate": "tol maxiter outofsample",
    "outlier": "lsrun almost",
    "forecast": "probability",
    "x11": "title appendfcst appendbcst print1stpass spectrumaxis",
    "seats": "appendfcst out tabtables printphtrf finite hpcycle hplan hprmls hptarget noadmiss qmax",
    "force": "indforce",
}
# By block: the settings that are supported at just one value, which is X-13's default.
_ONLY = {
    "series": "trimzero=yes yr2000=yes",
    "transform": "aicdiff=-2",
    "regression": "aicdiff=0 eastermeans=yes testalleaster=no chi2test=no",
    "automdl": "maxorder=2,1 maxdiff=2,1 acceptdefault=no checkmu=yes mixed=yes balanced=no ljungboxlimit=0.95",
    "estimate": "exact=arma parms=estimated fix=nochange",
    "outlier": "method=addone",
    "forecast": "exclude=0 lognormal=no",
    "x11": "type=sa calendarsigma=none sfshort=no centerseasonal=no keepholiday=no excludefcst=no true7term=no",
    "seats": "bias=1 rmod=0.5 epsphi=2 statseas=no imean=no",
    "force": "target=original round=no usefcst=yes mode=ratio",
}
_ADVICE = {
    "composite": "Open its parts as a set, and add them up on Compare",
    "pickmdl": "Give the order in arima{}, or use automdl{}",
    "x11regression": "Put its variables in regression{}",
}
UNSUPPORTED = "is not supported, and could change the numbers"
_MOST_NAMED = 5


class Settings:
    """Each is taken by the code that knows its meaning. `check` refuses those that are left."""

    def __init__(self, blocks: dict[str, Block]) -> None:
        self.blocks, self._taken = blocks, set[tuple[str, str]]()

    def has(self, block: str) -> bool:
        return block in self.blocks

    def take(self, block: str, name: str) -> Setting | None:
        self._taken.add((block, name))
        return self.blocks[block].settings.get(name) if block in self.blocks else None

    def some(self, block: str, *names: str) -> dict[str, Setting]:
        return {name: setting for name in names if (setting := self.take(block, name))}

    def choice(self, block: str, name: str, *allowed: str) -> str | None:
        setting = self.take(block, name)
        if setting and setting.word not in allowed:
            raise setting.fault(f"{UNSUPPORTED}. It may be {' or '.join(allowed)}")
        return setting.word if setting else None

    def check_blocks(self) -> None:
        for name, block in self.blocks.items():
            if name not in (*_DIAGNOSTIC, *_PASSED_OVER):
                advice = f" {_ADVICE[name]}." if name in _ADVICE else ""
                raise InputError(f"Line {block.line}: {name}{{}} {UNSUPPORTED}.{advice}")

    def check(self) -> None:
        if faults := [str(setting.fault(UNSUPPORTED)) for setting in self._left()]:
            more = f" So are {len(faults) - _MOST_NAMED} more." * (len(faults) > _MOST_NAMED)
            raise InputError(" ".join(faults[:_MOST_NAMED]) + more)

    def _left(self) -> Iterator[Setting]:
        for block in (block for block in self.blocks.values() if block.name not in _DIAGNOSTIC):
            harmless = f"{_EVERYWHERE} {_PASSED_OVER[block.name]}".split()
            usual = {name: value for name, _, value in (x.partition("=") for x in _ONLY.get(block.name, "").split())}
            for name, setting in block.settings.items():
                is_usual = name in usual and _plain(setting.words) == _plain(usual[name].split(","))
                if not (is_usual or name in harmless or (block.name, name) in self._taken):
                    yield setting


def _plain(words: list[str]) -> list[str | float]:
    return [word if (number := as_number(word)) is None else number for word in words]
