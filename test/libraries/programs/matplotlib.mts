import { createHash } from 'node:crypto';
import { kw, type PyHandle, python } from 'pmc-bridge';

const io = python.import('io');
const matplotlib = python.import('matplotlib');
const plt = python.import('matplotlib.pyplot');
const ticker = python.import('matplotlib.ticker');
const np = python.import('numpy');

matplotlib.use('Agg');

/** A digest of the pixels. The PNG's own bytes depend on which zlib the process has. */
function picture(figure: PyHandle) {
  const file = io.BytesIO();
  figure.savefig(file, kw({ format: 'png', dpi: 40 }));
  plt.close(figure);
  file.seek(0);
  return createHash('sha256').update(plt.imread(file).data).digest('hex');
}

export function plotALine() {
  const x = np.linspace(0, 6, 30);
  const [figure, axes] = plt.subplots(kw({ figsize: [4, 3] }));
  const [line] = axes.plot(x, np.sin(x), 'o-', kw({ label: 'tide' }));
  axes.set(kw({ xlabel: 'hour', title: 'Harbour' }));
  axes.legend();
  return [line.get_label(), line.axes === axes, axes.get_xlim(), picture(figure)];
}

export function gridOfPlots() {
  const [figure, axes] = plt.subplots(2, 2, kw({ sharex: true }));
  axes[0][1].scatter([1, 2, 3], [3, 1, 2], kw({ c: [0.1, 0.5, 0.9] }));
  axes[1][0].spines['top'].set_visible(false);
  return [figure.axes.length, picture(figure)];
}

export function barsAndHistogram() {
  const [figure, panels] = plt.subplot_mosaic('ab');
  const bars = panels['a'].bar(['oak', 'elm'], [4, 7]);
  panels['a'].bar_label(bars);
  const [counts, edges] = panels['b'].hist([1, 2, 2, 3, 5], kw({ bins: 3 }));
  return [[...bars].map((bar) => bar.get_height()), counts, edges, picture(figure)];
}

export function imageWithAColourBar() {
  const [figure, axes] = plt.subplots();
  const image = axes.imshow(np.outer([1, 2, 3], [1, 2]), kw({ cmap: matplotlib.colormaps['magma'] }));
  figure.colorbar(image);
  return [image.get_clim(), image.cmap(0.5), picture(figure)];
}

export function changeSettings() {
  const inside = python.with(plt.rc_context(), () => {
    plt.rcParams['lines.linewidth'] = 4;
    return plt.plot([1, 2])[0].get_linewidth();
  });
  plt.close();
  return [inside, plt.rcParams['lines.linewidth']];
}

export function formatTicks() {
  const [figure, axes] = plt.subplots();
  axes.set_xticks([0, 1, 2]);
  axes.xaxis.set_major_formatter((value: number) => `${value * 10} km`);
  const labels = axes.get_xticklabels().map((label: PyHandle) => label.get_text());
  return [labels, picture(figure)];
}

export function subclassAFormatter() {
  class Stars extends ticker.Formatter {
    __call__(value: number) {
      return '*'.repeat(value);
    }
  }

  return new Stars().format_ticks([1, 3]);
}

export function connectACallback() {
  const [figure, axes] = plt.subplots();
  const limits: number[][] = [];
  const connection = axes.callbacks.connect('xlim_changed', (changed: PyHandle) => limits.push(changed.get_xlim()));
  axes.set_xlim(2, 5);
  axes.callbacks.disconnect(connection);
  axes.set_xlim(0, 1);
  plt.close(figure);
  return limits;
}
