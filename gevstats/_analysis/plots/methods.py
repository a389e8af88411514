"""The figures of an analysis."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from gevstats._analysis.plots import data, draw
from gevstats._display.figure import add_title, new_figure
from gevstats._display.levels import draw_levels
from gevstats._display.marks import draw_diagonal
from gevstats._model.model import Model
from gevstats._uncertainty.limits import make_question

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


class PlotMethods:
    _model: Model

    def plot(
        self,
        *,
        confidence_level: float = 0.9,
        interval: str | None = None,
        plotting_position: str = "weibull",
        rng: Any = 0,
        predictive: bool = False,
    ) -> Figure:
        """Draw the return levels, quantiles, probabilities and density. Needs the ``plot`` extra.

        Parameters
        ----------
        confidence_level, interval, rng
            For the band, as in `return_levels`.
        plotting_position : {"weibull", "cunnane", "gringorten"}
            Where the observations are drawn.
        predictive : bool
            Also draw the predictive levels.

        Returns
        -------
        matplotlib.figure.Figure

        Examples
        --------
        >>> from gevstats import analyze, gevmin
        >>> simulated = gevmin.rvs(0.4, 240, 75, size=60, random_state=0)
        >>> len(analyze(gevmin, simulated).plot().axes)
        4
        """
        question = make_question(None, confidence_level, interval, rng)
        levels = data.return_levels(self._model, plotting_position, question, predictive=predictive)
        figure, axes = new_figure(2, 2, (10, 7.5))
        draw_levels(axes[0], levels).set_title("Return levels")
        self.plot_quantiles(axes[1], plotting_position=plotting_position).set_title("Quantiles")
        self.plot_probabilities(axes[2], plotting_position=plotting_position).set_title(
            "Probabilities"
        )
        self.plot_density(axes[3]).set_title("Density")
        add_title(figure, self._model.describe())
        return figure

    def plot_return_levels(
        self,
        ax: Axes | None = None,
        *,
        confidence_level: float = 0.9,
        interval: str | None = None,
        plotting_position: str = "weibull",
        rng: Any = 0,
        label: str | None = None,
        color: Any = None,
        max_period: float | None = None,
        predictive: bool = False,
    ) -> Axes:
        """Draw the levels, their interval and the observations, against the return period.

        The horizontal coordinate is Gumbel's reduced variate, ``-ln(-ln(1 - 1/T))``.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            Where to draw; by default, in a new figure.
        confidence_level, interval, plotting_position, rng, predictive
            As in `plot`.
        label, color : optional
            For the curve. Several analyses drawn on one `ax` all stay in view.
        max_period : float, optional
            The return period at which the curve ends.

        Returns
        -------
        matplotlib.axes.Axes

        Examples
        --------
        >>> from gevstats import analyze, genextreme_kappa
        >>> simulated = genextreme_kappa.rvs(-0.1, 1000, 300, size=50, random_state=0)
        >>> ax = analyze(genextreme_kappa, simulated).plot_return_levels()
        """
        question = make_question(None, confidence_level, interval, rng)
        levels = data.return_levels(
            self._model, plotting_position, question, max_period, predictive
        )
        return draw_levels(ax, levels, label, color)

    def plot_quantiles(self, ax: Axes | None = None, *, plotting_position: str = "weibull") -> Axes:
        """Draw the observations against the fitted quantiles, on `ax`, and return it.

        Examples
        --------
        >>> from gevstats import analyze, genextreme_kappa
        >>> simulated = genextreme_kappa.rvs(-0.1, 1000, 300, size=50, random_state=0)
        >>> ax = analyze(genextreme_kappa, simulated).plot_quantiles()
        """
        return draw_diagonal(ax, data.quantiles(self._model, plotting_position))

    def plot_probabilities(
        self, ax: Axes | None = None, *, plotting_position: str = "weibull"
    ) -> Axes:
        """Draw the fitted probabilities against the plotting positions, on `ax`, and return it.

        Examples
        --------
        >>> from gevstats import analyze, genextreme_kappa
        >>> simulated = genextreme_kappa.rvs(-0.1, 1000, 300, size=50, random_state=0)
        >>> ax = analyze(genextreme_kappa, simulated).plot_probabilities()
        """
        return draw_diagonal(ax, data.probabilities(self._model, plotting_position))

    def plot_density(self, ax: Axes | None = None) -> Axes:
        """Draw the histogram with the fitted density, on `ax`, and return it.

        Examples
        --------
        >>> from gevstats import analyze, genextreme_kappa
        >>> simulated = genextreme_kappa.rvs(-0.1, 1000, 300, size=50, random_state=0)
        >>> ax = analyze(genextreme_kappa, simulated).plot_density()
        """
        return draw.density(ax, data.density(self._model))

    def plot_history(self, ax: Axes | None = None) -> Axes:
        """Draw the record in time, with any periods' thresholds shaded, on `ax`, and return it.

        Examples
        --------
        >>> import pandas as pd
        >>> from gevstats import analyze, genextreme_kappa, with_history
        >>> simulated = genextreme_kappa.rvs(-0.1, 1000, 300, size=30, random_state=0)
        >>> gauged = pd.Series(simulated, index=range(1991, 2021))
        >>> data = with_history(genextreme_kappa, gauged, {1910: 3100}, [(1850, 1990, 2600)])
        >>> ax = analyze(genextreme_kappa, data, "mle").plot_history()
        """
        return draw.history(ax, data.history(self._model))
