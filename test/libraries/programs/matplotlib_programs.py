import hashlib
import io

import matplotlib
import matplotlib.pyplot as plt
import numpy as np
from matplotlib import ticker

matplotlib.use("Agg")


def _picture(figure):
    file = io.BytesIO()
    figure.savefig(file, format="png", dpi=40)
    plt.close(figure)
    file.seek(0)
    return hashlib.sha256(plt.imread(file)).hexdigest()


def plot_a_line():
    x = np.linspace(0, 6, 30)
    figure, axes = plt.subplots(figsize=(4, 3))
    (line,) = axes.plot(x, np.sin(x), "o-", label="tide")
    axes.set(xlabel="hour", title="Harbour")
    axes.legend()
    return [line.get_label(), line.axes is axes, axes.get_xlim(), _picture(figure)]


def grid_of_plots():
    figure, axes = plt.subplots(2, 2, sharex=True)
    axes[0][1].scatter([1, 2, 3], [3, 1, 2], c=[0.1, 0.5, 0.9])
    axes[1][0].spines["top"].set_visible(False)
    return [len(figure.axes), _picture(figure)]


def bars_and_histogram():
    figure, panels = plt.subplot_mosaic("ab")
    bars = panels["a"].bar(["oak", "elm"], [4, 7])
    panels["a"].bar_label(bars)
    counts, edges, _ = panels["b"].hist([1, 2, 2, 3, 5], bins=3)
    return [[bar.get_height() for bar in bars], counts, edges, _picture(figure)]


def image_with_a_colour_bar():
    figure, axes = plt.subplots()
    image = axes.imshow(np.outer([1, 2, 3], [1, 2]), cmap=matplotlib.colormaps["magma"])
    figure.colorbar(image)
    return [image.get_clim(), image.cmap(0.5), _picture(figure)]


def change_settings():
    with plt.rc_context():
        plt.rcParams["lines.linewidth"] = 4
        inside = plt.plot([1, 2])[0].get_linewidth()
    plt.close()
    return [inside, plt.rcParams["lines.linewidth"]]


def format_ticks():
    figure, axes = plt.subplots()
    axes.set_xticks([0, 1, 2])
    axes.xaxis.set_major_formatter(lambda value, position: f"{value * 10} km")
    labels = [label.get_text() for label in axes.get_xticklabels()]
    return [labels, _picture(figure)]


def subclass_a_formatter():
    class Stars(ticker.Formatter):
        def __call__(self, value, position=None):
            return "*" * int(value)

    return Stars().format_ticks([1, 3])


def connect_a_callback():
    figure, axes = plt.subplots()
    limits = []
    connection = axes.callbacks.connect("xlim_changed", lambda changed: limits.append(changed.get_xlim()))
    axes.set_xlim(2, 5)
    axes.callbacks.disconnect(connection)
    axes.set_xlim(0, 1)
    plt.close(figure)
    return limits
