"""Controls that the server fills in and the user may change.

Dash reports both alike. Taking the server's own, possibly outdated, values for the user's wishes would set
the two chasing each other, so the browser compares with what was last shown and sends only real changes.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from dash import ALL, Input, State, callback, clientside_callback, dcc, set_props

from ...components.blocks import choices
from .state import AtLambda

CURRENT = (State("analysis", "data"), State("lam", "data"))
Handler = Callable[[AtLambda, dict[str, Any]], None]


def current(analysis: object, lam: object) -> AtLambda:
    return AtLambda.checked({"analysis": analysis, "lam": lam})


@dataclass(frozen=True)
class Form:
    name: str

    def id(self, key: Any) -> dict[str, Any]:
        return {self.name: key}

    @property
    def stores(self) -> list[dcc.Store]:
        """These must be in the layout with the controls."""
        return [dcc.Store(id=f"{self.name}-shown"), dcc.Store(id=f"{self.name}-changes")]

    def show(self, values: Mapping[str, Any], options: Mapping[str, Mapping[Any, str]] | None = None) -> None:
        set_props(f"{self.name}-shown", {"data": values})
        for key, value in values.items():
            set_props(self.id(key), {"value": value})
        for key, labels in (options or {}).items():
            set_props(self.id(key), {"options": choices(labels)})

    def on_change(self, handle: Handler) -> Handler:
        """Register a function of the current analysis and the controls that the user has changed."""
        clientside_callback(
            f"(_, shown) => seasonlens.sendChanges('{self.name}', shown)",
            Input(self.id(ALL), "value"),
            State(f"{self.name}-shown", "data", allow_optional=True),
            prevent_initial_call=True,
        )

        @callback(Input(f"{self.name}-changes", "data"), *CURRENT, prevent_initial_call=True)
        def respond(changes: dict[str, Any] | None, *state: object) -> None:
            if changes:
                handle(current(*state), changes)

        return handle
