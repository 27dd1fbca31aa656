// Filters a signal with scipy and trains a model with scikit-learn. Run it with `npm start`.
import { kw, python } from 'pmc-bridge';

const np = python.import('numpy');
const signal = python.import('scipy.signal');

// One second of a 5 Hz tone with 120 Hz hum on top.
const RATE = 1000;
const wave = (hertz: number, i: number) => Math.sin((2 * Math.PI * hertz * i) / RATE);
const samples = Float32Array.from({ length: RATE }, (_, i) => wave(5, i) + 0.5 * wave(120, i));
const hum = () => Math.sqrt(samples.reduce((sum, x, i) => sum + (x - wave(5, i)) ** 2, 0) / RATE).toFixed(3);

console.log(`Hum before filtering: ${hum()}`);
const lowPass = signal.butter(4, 30, kw({ fs: RATE, output: 'sos' }));
// To numpy, `samples` is an ndarray over the same bytes, so this writes straight into the Float32Array.
np.copyto(samples, signal.sosfiltfilt(lowPass, samples));
console.log(`Hum after filtering: ${hum()}`);
console.log(`Python and JavaScript shared the same buffer: ${np.shares_memory(samples, samples.subarray(500))}`);

const { load_digits } = python.import('sklearn.datasets');
const { train_test_split } = python.import('sklearn.model_selection');
const { SVC } = python.import('sklearn.svm');

const [images, labels] = load_digits(kw({ return_X_y: true }));
const [trainImages, testImages, trainLabels, testLabels] = train_test_split(images, labels, kw({ random_state: 0 }));
const model = new SVC(kw({ gamma: 0.001 })).fit(trainImages, trainLabels);
const accuracy: number = model.score(testImages, testLabels);
console.log(`${model} trained on ${trainImages.shape[0]} images of ${trainImages.shape[1]} pixels`);
console.log(`Its accuracy on ${testLabels.length} unseen digits: ${(100 * accuracy).toFixed(1)}%`);
