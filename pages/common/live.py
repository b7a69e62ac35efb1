"""Server callbacks that follow a slider while it is dragged.

Dash drops a reply once a newer call exists, so a plain callback draws nothing until the slider is released.
Here a gate in the browser (assets/live.js) keeps one request in flight and sends the newest values next,
which also drops the work for every value that the user has left.
"""

import json
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

from dash import Input, Output, callback, clientside_callback, dcc, no_update, set_props

from ...components.blocks import fault
from ...models.strict import Strict
from .faults import explain

Request = TypeVar("Request", bound=Strict)
Drawn = Mapping[str, Any]

# The inputs for the requests of the same names in state.py.
AT_ANY_LAMBDA = {"analysis": Input("analysis", "data")}
AT_LAMBDA = AT_ANY_LAMBDA | {"lam": Input("lam", "data")}


@dataclass(frozen=True)
class Live:
    name: str

    @property
    def stores(self) -> list[dcc.Store]:
        """These must be in the page's layout."""
        return [dcc.Store(id=f"{self.name}-request"), dcc.Store(id=f"{self.name}-busy", data=False)]

    def draws(
        self,
        request: type[Request],
        inputs: Mapping[str, Input],
        outputs: Sequence[str | Output],
        faults: str,
        folded: bool = False,
    ) -> Callable[[Callable[[Request], Drawn]], Callable[[Request], Drawn]]:
        """Register a function from a checked request to {output's name: value}.

        An output named "…-chart" is a figure, and any other the children of that id. A fault is shown in the
        element `faults`, and everything else stays. A `folded` panel is drawn only while it is open.
        """
        targets = {_name(output): _output(output) for output in outputs}
        opened = [Input(f"{self.name}-summary", "n_clicks")] if folded else []
        gate = {"name": self.name, "names": list(inputs)}
        clientside_callback(
            f"(...values) => seasonlens.gate({json.dumps(gate)}, values)",
            Output(f"{self.name}-request", "data"),
            *inputs.values(),
            *opened,
            Input(f"{self.name}-busy", "data"),
        )

        def register(draw: Callable[[Request], Drawn]) -> Callable[[Request], Drawn]:
            @callback(
                list(targets.values()),
                Input(f"{self.name}-request", "data"),
                running=[(Output(f"{self.name}-busy", "data"), True, False)],
                prevent_initial_call=True,
            )
            def respond(data: object) -> Any:
                try:
                    drawn = draw(request.checked(data))
                except Exception as error:
                    set_props(faults, {"children": fault(explain(error))})
                    return no_update
                if faults not in targets:
                    set_props(faults, {"children": None})
                return [drawn.get(name, no_update) for name in targets]

            return draw

        return register


def _name(output: str | Output) -> str:
    if isinstance(output, str):
        return output
    return output.component_id if isinstance(output.component_id, str) else next(iter(output.component_id))


def _output(output: str | Output) -> Output:
    if isinstance(output, str):
        return Output(output, "figure" if output.endswith("-chart") else "children")
    return output
