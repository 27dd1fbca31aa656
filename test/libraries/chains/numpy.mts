// What must compile against the library's types, and what must not. None of it is run.
import { kw, type NDArray, py, python } from 'pmc-bridge';

const np = python.import('numpy');
const samples = new Float32Array([1, 2, 3]);

export async function right() {
  const zeros: Float64Array = np.zeros(3);
  const grid: NDArray = np.zeros([2, 3], kw({ dtype: 'int32' }));
  const steps: Float64Array = np.linspace(0, 1, 5);
  const largest: number = np.argmax(samples);
  const kept = python.ref(np).arange(6).reshape(2, 3).T;
  const later = await python.async(np).random.default_rng(1);
  return [
    zeros.fill(1).map((x) => x * 2),
    grid.shape,
    steps,
    np.array([1, 2]).map((x) => x + 1),
    samples[largest],
    np.zeros([2, 2])[0][1] + 1,
    np.add.reduce(samples),
    np.sum(kept, kw({ axis: 0 })),
    kept.astype(np.float32).sum(0),
    np.mean(samples) * 2,
    np.pi * 2,
    np.zeros(py`(2, 3)`).shape,
    np.random.random() * 2,
    new (python.ref(np).poly1d)([1, 2]).deriv(),
    (await python.async(python.ref(np)).zeros(4)).reshape(2, 2).sum(0),
    np.__version__,
    later.normal(0, 1, 3),
    np.concatenate([samples, samples]).length,
    np.linalg.svd([[1, 2]]).U,
    np.dtype('float32').itemsize * 8,
  ];
}

export async function wrong() {
  // @ts-expect-error
  np.zeros(3).fill(1).revrse();
  // @ts-expect-error: a TypedArray has no numpy methods
  np.zeros(3).reshape(1, 3);
  // @ts-expect-error
  np.zeros([2, 3]).transpse();
  // @ts-expect-error
  np.multiply(samples, 2, kw({ otu: samples }));
  // @ts-expect-error
  np.random.default_rng(1).nromal();
  // @ts-expect-error
  np.random.default_rng(1).normal(kw({ sise: 3 }));
  // @ts-expect-error
  np.linalg.eigh([[1]]).eigenvaleus;
  // @ts-expect-error
  np.ma.masked_less([1], 0).maen();
  // @ts-expect-error
  python.ref(np).arange(6).reshape(2, 3).cumsun();
  // @ts-expect-error
  python.ref(np).zeros(6).reshape(2, 3).cumsum(kw({ axes: 1 }));
  // @ts-expect-error
  (await python.async(np.random).default_rng(1)).nromal();
}
