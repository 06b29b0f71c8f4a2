"""A calculator's inputs. Each sets the Vega-Lite parameter of its name."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeAlias

from pumplib.errors import InputError
from pumplib.figures._markup import html_text, script_json


def as_text(value: float, unit: str = "") -> str:
    """A setting, as a reader would write it."""
    return f"{value:g} {unit}".strip().replace("-", "−")


@dataclass(frozen=True)
class Number:
    """A slider beside a box to type in. With ``whole_steps``, the box too keeps to ``step``."""

    name: str
    label: str
    unit: str
    value: float
    low: float
    high: float
    step: float
    whole_steps: bool = False

    def __post_init__(self) -> None:
        steps = (self.value - self.low) / self.step
        if not self.low <= self.value <= self.high or (
            self.whole_steps and abs(steps - round(steps)) > 1e-6
        ):
            raise InputError(f"{self._rule} It cannot start at {as_text(self.value)}.")

    @property
    def setting(self) -> str:
        return as_text(self.value, self.unit)

    @property
    def _rule(self) -> str:
        steps = f", in steps of {self.step:g}" if self.whole_steps else ""
        return f"{self.label}: from {as_text(self.low)} to {as_text(self.high, self.unit)}{steps}."

    def html(self) -> str:
        limits = f'min="{self.low:g}" max="{self.high:g}" value="{self.value:.12g}"'
        label, step = f"{self.label}, {self.unit}".removesuffix(", "), f"{self.step:g}"
        # The box has the label and the focus; the slider repeats it for a mouse or a finger.
        return (
            f'<label class="pl-control"><span>{html_text(label)}</span>'
            f'<input type="number" name="{self.name}" {limits} required '
            f'step="{step if self.whole_steps else "any"}" data-rule="{html_text(self._rule)}">'
            f'<input type="range" {limits} step="{step}" tabindex="-1" aria-hidden="true"></label>'
        )


@dataclass(frozen=True)
class Choice:
    """A menu or, if ``ordered``, a slider. Its ``value`` is a position in ``options``."""

    name: str
    label: str
    options: Sequence[str]
    value: int = 0
    ordered: bool = False

    @property
    def setting(self) -> str:
        return self.options[self.value]

    def html(self) -> str:
        if self.ordered:
            field = (
                f'<span class="pl-setting" aria-hidden="true">{html_text(self.setting)}</span>'
                f'<input type="range" name="{self.name}" min="0" max="{len(self.options) - 1}" '
                f'value="{self.value}" data-options="{html_text(script_json(self.options))}">'
            )
        else:
            options = "".join(
                f'<option value="{i}"{" selected" * (i == self.value)}>{html_text(text)}</option>'
                for i, text in enumerate(self.options)
            )
            field = f'<select name="{self.name}">{options}</select>'
        return f'<label class="pl-control"><span>{html_text(self.label)}</span>{field}</label>'


Control: TypeAlias = Number | Choice
