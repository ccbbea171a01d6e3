from dataclasses import dataclass

import numpy as np
import pandas as pd

from forecasting.display import Displayed, Synopsis, literal, panels


@dataclass(frozen=True, repr=False)
class Landed(Displayed):
    port: str

    def _synopsis(self):
        table = pd.DataFrame({self.port: [12345.6, 0.12345, np.nan]})
        return Synopsis(self.port, {self.port: 9612.3, "Port": self.port}, {self.port: table}, [self.port])

    def plot(self):
        figure, (panel,) = panels(1)
        panel.set_title(literal(self.port))
        return figure


def test_a_result_prints_rounded_figures():
    words = repr(Landed("Ensenada")).split()
    assert {"9,612", "12,346", "0.123", "-"} <= set(words)


def test_a_users_words_stay_text_in_a_notebook():
    page = Landed("<b>A & B</b>")._repr_html_()
    assert "<b>" not in page
    assert page.count("&lt;b&gt;A &amp; B") == 6


def test_a_plot_draws_without_pyplot_whatever_its_labels():
    figure = Landed(r"US$ \per$ t").plot()
    assert figure.canvas.manager is None
    assert figure._repr_png_().startswith(b"\x89PNG")
