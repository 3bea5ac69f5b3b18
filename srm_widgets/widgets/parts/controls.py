"""Small helpers for putting ipywidgets together."""

import math
from collections.abc import Callable, Iterable, Sequence
from typing import Any, Generic, TypeVar

import ipywidgets

from srm_widgets.widgets.parts import bare_widgets as w
from srm_widgets.widgets.parts.hand import by_hand

_Widget = TypeVar("_Widget")
_Item = TypeVar("_Item")
Typed = Callable[[], float | None]
"""Gives the number that was typed, or None for a blank, or else raises."""


def styled(widget: _Widget, *classes: str) -> _Widget:
    """The widget, with these classes of the stylesheet."""
    for name in classes:
        widget.add_class(f"srm-{name}")  # type: ignore[attr-defined]
    return widget


def show(widget: Any, visible: object) -> None:
    """Shows or hides a widget."""
    (widget.remove_class if visible else widget.add_class)("srm-hidden")


def is_hidden(widget: Any) -> bool:
    return "srm-hidden" in widget._dom_classes  # noqa: SLF001 - ipywidgets has no public way to read the classes


def button(label: str, tooltip: str, action: Callable[[], object], **options: Any) -> Any:
    """A button as wide as its label.

    It ignores a click that arrives once it is hidden or disabled, as the second of a double click often does.
    """
    made = styled(w.Button(description=label, tooltip=tooltip, **options), "button")
    made.on_click(lambda _: None if is_hidden(made) or made.disabled else by_hand(action))
    return made


class Fold(w.VBox):  # type: ignore[misc]
    """Content that is kept off the page until its title, which is a button, is pressed. `toggled` is then called.

    Content that is costly can be given as a function, which is called when it is first wanted.
    """

    def __init__(
        self, title: str, content: Any, toggled: Callable[[], object] = lambda: None, hint: str = "Show or hide this"
    ) -> None:
        self.is_open, self._toggled = False, toggled
        self._title = styled(button(title, hint, self.toggle, icon="caret-right"), "fold-title")
        self._content = content
        super().__init__([self._title])

    def retitle(self, title: str) -> None:
        self._title.description = title

    def toggle(self) -> None:
        self.is_open = not self.is_open
        self._title.icon = "caret-down" if self.is_open else "caret-right"
        if callable(self._content):
            self._content = self._content()
        self.children = [self._title, styled(self._content, "folded")]
        show(self._content, self.is_open)
        self._toggled()


def columns(controls: list[Any], main: list[Any]) -> Any:
    """Controls on the left, and what they change on the right."""
    return styled(w.HBox([styled(w.VBox(controls), "controls"), styled(w.VBox(main), "main")]), "columns")


def on_value(control: Any, handler: Callable[[Any], object]) -> None:
    """Calls the handler with each new value of the control."""
    control.observe(lambda change: handler(change.new), "value")


def offer(dropdown: Any, options: Iterable[tuple[str, Any]], value: Any) -> None:
    """Sets a dropdown's options and value. Its handlers may see None on the way, but no value that nobody chose."""
    if dropdown.options != (options := tuple(options)):
        dropdown.value = None
        dropdown.options = options
    dropdown.value = value


class ViewMenu(w.Dropdown):  # type: ignore[misc]
    """Chooses what to plot. It turns to the first view whenever another comes first, as when a target is set."""

    def __init__(self, changed: Callable[[], object]) -> None:
        super().__init__(description="Show", tooltip="What to plot")
        self._first = self._agreed = ""
        on_value(self, lambda view: changed() if view and view != self._agreed else None)

    def offer(self, titles: dict[str, str]) -> str:
        """Gives the view to draw."""
        first = next(iter(titles))
        self._agreed, self._first = self.value if self.value in titles and first == self._first else first, first
        offer(self, [(title, name) for name, title in titles.items()], self._agreed)
        return self._agreed


class TextBox(w.Text):  # type: ignore[misc]
    """`take` is called with the text when the user changes it.

    A refused text gives way to the last good one, so typing that again is no change. `retyped` is called instead.
    """

    def __init__(self, take: Callable[[str], object], retyped: Callable[[], object], **options: Any) -> None:
        super().__init__(continuous_update=False, **options)
        self._agreed = self._last = ""
        styled(self, "typed")

        def changed(entry: str) -> None:
            if entry != self._last:
                self._last = entry
                take(entry)

        def told(_: object, message: dict[str, Any], buffers: object) -> None:
            # Enter is told of ahead of any change that it makes.
            if message.get("event") == "submit" and self.value == self._agreed:
                retyped()

        on_value(self, changed)
        self.on_msg(told)

    def agree(self, text: str) -> None:
        """Shows the text that the study agrees with."""
        self._agreed = self._last = text
        self.value = text


class Entry(TextBox):
    """A box for a number."""

    blank = "none"

    def __init__(
        self, label: str, tooltip: str, take: Callable[[Typed], object], retyped: Callable[[], object]
    ) -> None:
        def changed(entry: str) -> None:
            take(lambda: self.read(entry) if entry.strip() else None)

        super().__init__(changed, retyped, description=label, tooltip=tooltip)
        styled(self, "entry")

    def read(self, entry: str) -> Any:
        return typed(entry)

    def _written(self, value: float) -> str:
        return editable(value)

    def display(self, value: Any, otherwise: float | None = None, form: Callable[[Any], str] | None = None) -> None:
        """Shows the value or, in grey, what applies while there is none."""
        form = form or self._written
        self.agree("" if value is None else form(value))
        self.placeholder = self.blank if otherwise is None else form(otherwise)


def editable(value: float) -> str:
    """A number for a text box, in a form that `typed` reads back."""
    if not math.isfinite(value):
        return "unbounded"
    mantissa, _, exponent = f"{value:.{4 if abs(value) < 1e3 or abs(value) >= 1e6 else 6}g}".partition("e")
    return f"{mantissa}e{int(exponent)}" if exponent else mantissa


def typed(entry: str) -> float:
    """The number in a text box. A comma is refused, since 1,500 means two things."""
    try:
        return float(entry.replace("−", "-"))
    except ValueError:
        raise ValueError(f"{entry!r} is not a number. Type it like 150, 0.25 or 3e-5, with no comma.") from None


class Pool(Generic[_Widget]):
    """Widgets that are made when first needed and then reused, so that their number does not grow with use."""

    def __init__(self, make: Callable[[], _Widget]) -> None:
        self._make = make
        self.made: list[_Widget] = []

    def take(self, count: int) -> list[_Widget]:
        self.made += [self._make() for _ in range(count - len(self.made))]
        return self.made[:count]


class ButtonPool(Generic[_Item]):
    """Buttons for a list that changes. Each keeps its item for good, so a late click never acts on another item."""

    def __init__(self, make: Callable[[_Item], Any]) -> None:
        self._make = make
        self.made: dict[_Item, Any] = {}

    def take(self, items: Sequence[_Item]) -> list[Any]:
        """Gives the buttons for these items, and hides the others."""
        self.made |= {item: self._make(item) for item in items if item not in self.made}
        for item, made in self.made.items():
            show(made, item in items)
        return [self.made[item] for item in items]


def close_all(things: Iterable[object]) -> None:
    """Closes these widgets and those that they hold, which ipywidgets would otherwise keep alive for good."""
    for thing in things:
        if isinstance(thing, Pool):
            close_all(thing.made)
        elif isinstance(thing, ButtonPool):
            close_all(thing.made.values())
        elif isinstance(thing, list | tuple):
            close_all(thing)
        elif isinstance(thing, ipywidgets.Widget) and not getattr(thing, "is_closed", thing.comm is None):
            traits = thing._trait_values  # noqa: SLF001 - trait_values() would make the defaults
            held = [*vars(thing).values(), *traits.values()]
            # A panel's own `close` leads back here.
            (w.Deferred if isinstance(thing, w.Deferred) else ipywidgets.Widget).close(thing)
            close_all(held)
