"""The form for choosing which signals are plotted."""

import panel as pn

from app.panels.base import EmbeddedPanel
from app.panels.widgets import WIDE, TickList, chosen_take, paragraphs, text_pane
from app.session.session import Session
from app.views.signals import MAX_SIGNALS, take_signals
from app.views.topics import on_takes


class SignalChooser(EmbeddedPanel):
    """Tick boxes for a take's joint angles, columns and positions. The browser keeps the choice."""

    def build(self) -> pn.Column:
        self._chosen = list(self.state["signals"])
        self._kinds: dict[str, dict[str, str]] = {}
        self._kind = pn.widgets.RadioButtonGroup(**WIDE)
        self._kind.param.watch(lambda _: self._list(), "value")
        self._ticks, self._count = TickList(self._choose, height=230), text_pane()
        overview = pn.widgets.Button(label="Show an overview", margin=(3, 6, 3, 0))
        overview.on_click(lambda _: self._reset(model=False))
        model = pn.widgets.Button(label="Show what the model sees", margin=(3, 6, 3, 0))
        model.on_click(lambda _: self._reset(model=True))
        done = pn.widgets.Button(label="Done", color="primary", margin=(3, 0))
        done.on_click(self.close)
        footer = pn.Row(self._count, overview, model, done, **WIDE)
        return pn.Column(self._kind, self._ticks.layout, footer, **WIDE)

    def depends_on(self, session: Session) -> object:
        return on_takes(session)

    def read(self, session: Session) -> dict[str, dict[str, str]]:
        kinds: dict[str, dict[str, str]] = {}
        take = chosen_take(session, self.state)
        for name, (kind, unit, _) in take_signals(session, take).items():
            kinds.setdefault(kind, {})[name] = f"{name} ({unit})" if unit else name
        return kinds

    def show(self, content: dict[str, dict[str, str]]) -> None:
        self._kinds = content
        # Names that were chosen for other takes could not be unticked here.
        self._chosen = [
            name for name in self._chosen if any(name in own for own in content.values())
        ]
        self._kind.param.update(
            options=list(content), value=next(iter(content)), visible=len(content) > 1
        )
        self._list()

    def _choose(self, names: list[str]) -> None:
        self._chosen = names
        self.set_state(signals=names[:MAX_SIGNALS])
        self._list()

    def _reset(self, model: bool) -> None:
        self.set_state(signals=[], showModelSignals=model)
        self.close()

    def _list(self) -> None:
        self._ticks.show(self._kinds.get(self._kind.value, {}), self._chosen)
        limit = f"; the first {MAX_SIGNALS} are plotted" * (len(self._chosen) > MAX_SIGNALS)
        self._count.object = paragraphs([f"{len(self._chosen)} chosen{limit}"], "hint")
