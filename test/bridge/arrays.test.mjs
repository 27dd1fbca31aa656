import assert from 'node:assert/strict';
import { kw, NDArray, python } from 'pmc-bridge';
import { TYPED_ARRAYS } from '../support/conversions/cases.mjs';
import { collectGarbage } from '../support/garbage.mjs';

/** A module whose `a` is the value of the expression. */
const holding = (expression, vars) => python.exec(`import array, ctypes, mmap, numpy as np\na = ${expression}`, vars);
const inModule = (module, source) => python.import('builtins').eval(source, python.ref(module).__dict__);
const reference = (module) => python.ref(module).a;

describe('arrays share memory', () => {
  for (const [dtype, { constructor: Vector }] of Object.entries(TYPED_ARRAYS)) {
    const element = dtype.endsWith('int64') ? BigInt : Number;

    it(`from ${Vector.name} to numpy`, () => {
      const vector = new Vector(3);
      const module = holding('x', { x: vector });
      assert.equal(inModule(module, `type(a) is np.ndarray and a.dtype == '${dtype}' and a.flags.writeable`), true);
      inModule(module, 'a.__setitem__(0, 7)');
      vector[2] = element(9);
      assert.deepEqual([vector[0], inModule(module, 'a.tolist()')], [element(7), [7, 0, 9]]);
    });

    it(`from numpy to ${Vector.name}`, () => {
      const module = holding(`np.zeros(3, '${dtype}')`);
      const vector = module.a;
      assert.equal(vector.constructor, Vector);
      inModule(module, 'a.__setitem__(0, 7)');
      vector[2] = element(9);
      assert.deepEqual([vector[0], inModule(module, 'a.tolist()')], [element(7), [7, 0, 9]]);
    });
  }

  for (const dtype of [...Object.keys(TYPED_ARRAYS), 'bool', 'float16', 'complex64', 'complex128']) {
    it(`both ways for a matrix of ${dtype}`, () => {
      const fromPython = holding(`np.zeros((2, 3), '${dtype}')`);
      const fromJs = NDArray.zeros([2, 3], dtype);
      for (const [module, matrix] of [
        [fromPython, fromPython.a],
        [holding('x', { x: fromJs }), fromJs],
      ]) {
        assert.deepEqual([matrix.dtype, [...matrix.shape], [...matrix.strides]], [dtype, [2, 3], [3, 1]]);
        const zero = matrix.get(0, 0);
        inModule(module, 'a.__setitem__((1, 2), 1)');
        assert.notDeepEqual(matrix.get(1, 2), zero);
        matrix.set(0, 1, matrix.get(1, 2));
        assert.equal(inModule(module, `a.dtype == '${dtype}' and a.tolist() == [[0, 1, 0], [0, 0, 1]]`), true);
      }
    });
  }

  it('for a subarray, and no more than its elements', () => {
    const whole = Float32Array.of(1, 2, 3, 4, 5);
    const part = whole.subarray(1, 4);
    python.import('numpy').multiply(part, 10, kw({ out: part }));
    assert.deepEqual(whole, Float32Array.of(1, 20, 30, 40, 5));
  });

  it('for a slice of a numpy array', () => {
    const module = holding('np.zeros(5)');
    inModule(module, 'a[1:3]').fill(1);
    inModule(module, 'a.reshape(5, 1)[4:]').set(0, 0, 2);
    assert.deepEqual(module.a, Float64Array.of(0, 1, 1, 0, 2));
  });

  it('for a SharedArrayBuffer', () => {
    const shared = new SharedArrayBuffer(16);
    const module = holding('x', { x: [new Int32Array(shared, 4, 2), shared] });
    inModule(module, 'a[0].fill(7)');
    Atomics.store(new Int32Array(shared), 3, 1);
    assert.deepEqual([...new Int32Array(shared)], [0, 7, 7, 1]);
    assert.deepEqual(inModule(module, "a[1].cast('i').tolist()"), [0, 7, 7, 1]);
    assert.equal(module.a[0].buffer, shared);
  });

  it('for ArrayBuffer and DataView, as memoryviews', () => {
    const bytes = new Uint8Array(4);
    python.exec('whole[0] = 1\npart[0] = 2', { whole: bytes.buffer, part: new DataView(bytes.buffer, 2, 1) });
    assert.deepEqual(bytes, Uint8Array.of(1, 0, 2, 0));
  });

  for (const source of ["array.array('i', [0, 0])", "memoryview(bytearray(8)).cast('i')"]) {
    it(`for ${source}`, () => {
      const module = holding(source);
      module.a[1] = 5;
      assert.deepEqual(inModule(module, 'a.tolist()'), [0, 5]);
    });
  }

  it('for arrays inside collections', () => {
    const vector = new Int16Array(2);
    python.exec("x['layers'][0][1] = 3", { x: { layers: [vector] } });
    assert.deepEqual(vector, Int16Array.of(0, 3));
  });

  it('for a transposed or sliced NDArray that Python writes to', () => {
    const matrix = new NDArray(Int32Array.of(1, 2, 3, 4, 5, 6), [2, 3]);
    python.exec('assert x.tolist() == [[1, 4], [2, 5], [3, 6]]\nx[0, 1] = 40', { x: matrix.transpose() });
    python.exec('x[...] = [[-1], [-2]]', { x: matrix.slice([null, null, -1], [2, 0, -2]) });
    assert.deepEqual([...matrix.data], [1, 2, -2, 40, 5, -1]);
  });

  it('after any number of round trips', () => {
    const echo = python.eval('lambda x: x');
    const module = holding('np.zeros(2)');
    const ours = new Float64Array(2);
    let [first, second] = [module.a, ours];
    for (let trip = 0; trip < 20_000; trip++) [first, second] = [echo(first), echo(second)];
    first[0] = second[0] = 1;
    assert.deepEqual([module.a[0], ours[0], second.buffer === ours.buffer], [1, 1, true]);
  });

  it('past 2 GiB', () => {
    const module = holding("np.zeros(2**31 + 8, 'uint8')");
    const bytes = module.a;
    bytes[2 ** 31 + 7] = 9;
    assert.equal(inModule(module, 'a[-1]'), 9);
    assert.deepEqual(python.eval('[len(x), x[-1]]', { x: bytes.subarray(2 ** 31) }), [8, 9]);
    assert.equal(python.eval('len(x)', { x: bytes }), 2 ** 31 + 8);
  });
});

describe('arrays that cannot be shared are copied', () => {
  const layouts = {
    strided: 'np.arange(4.0)[::2]',
    'column-major': 'np.asfortranarray(np.arange(6.0).reshape(2, 3))',
    'byte-swapped': "np.arange(2, dtype='>f8')",
    unaligned: 'np.frombuffer(bytearray(17), offset=1)',
    'read-only': 'np.frombuffer(bytes(16))',
    'a memoryview of bytes': 'memoryview(bytes(16))',
  };
  for (const [name, source] of Object.entries(layouts)) {
    it(name, () => {
      const module = holding(source);
      const before = inModule(module, 'np.array(a).ravel().tolist()');
      const copy = module.a;
      const data = copy.data ?? copy;
      assert.deepEqual([...data], before);
      data.fill(99);
      assert.deepEqual(inModule(module, 'np.array(a).ravel().tolist()'), before);
    });
  }
});

describe('python.view', () => {
  const matrix = () => holding("np.arange(12, dtype='int32').reshape(3, 4)");

  for (const source of ['a', 'a.T', 'a[1:, ::2]', 'a[::-1, ::-2]', 'a[:, 1]', 'a[None, 2:]', 'a[:0]']) {
    it(`shares ${source} with its strides`, () => {
      const module = matrix();
      const part = python.ref(python.import('builtins')).eval(source, python.ref(module).__dict__);
      const view = python.view(part);
      assert.ok(view instanceof NDArray);
      assert.deepEqual(view.toArray(), python.toJS(part.tolist()));
      inModule(module, 'a.__imul__(10) is a');
      assert.deepEqual(view.toArray(), python.toJS(part.tolist()));
    });
  }

  it('writes through to the object', () => {
    const module = matrix();
    const view = python.view(reference(module).T);
    assert.deepEqual([...view.strides], [1, 4]);
    view.set(3, 0, -1);
    assert.equal(inModule(module, 'a[0, 3]'), -1);
  });

  const exporters = {
    bytearray: 'bytearray(2)',
    mmap: 'mmap.mmap(-1, 2)',
    'a ctypes array': '(ctypes.c_int16 * 2)()',
  };
  for (const [name, source] of Object.entries(exporters)) {
    it(`takes ${name}`, () => {
      const module = holding(source);
      python.view(reference(module)).set(1, 7);
      assert.deepEqual(inModule(module, '[a[0], a[1]]'), [0, 7]);
    });
  }

  const protocols = {
    'the array interface': '__array_interface__ = property(lambda self: a.__array_interface__)',
    DLPack: '__dlpack__ = lambda _, **kw: a.__dlpack__(**kw); __dlpack_device__ = lambda _: a.__dlpack_device__()',
  };
  for (const [name, members] of Object.entries(protocols)) {
    it(`takes an object with only ${name}`, () => {
      const module = holding(`np.zeros((2, 3), 'float32').T\nclass Tensor: ${members}`);
      // Older versions of numpy make whatever comes through DLPack read-only.
      const view = python.view(module.Tensor(), { readonly: true });
      inModule(module, 'a.__setitem__((2, 1), 0.5)');
      assert.deepEqual(view.toArray(), [
        [0, 0],
        [0, 0],
        [0, 0.5],
      ]);
    });
  }

  for (const source of ["b'ab'", "np.frombuffer(b'ab', 'uint8')"]) {
    it(`needs { readonly: true } for ${source}`, () => {
      const object = reference(holding(source));
      assert.throws(() => python.view(object), /readonly/);
      assert.deepEqual(python.view(object, { readonly: true }).toArray(), [97, 98]);
    });
  }

  it('does not let Python write to read-only memory that comes back', () => {
    const module = holding("b'a' + bytes(3)");
    const view = python.view(reference(module), { readonly: true });
    python.exec('if x.flags.writeable: x[0] = 0', { x: view });
    assert.equal(inModule(module, 'a[0]'), 97);
  });

  const unshareable = [
    '[1, 2]',
    'object()',
    "np.array(['a'])",
    'np.array([None])',
    "np.arange(2, dtype='>i4')",
    'np.frombuffer(bytearray(17), offset=1)',
    "np.zeros(3, [('a', 'f8'), ('b', 'u1')])['a']",
  ];
  for (const source of unshareable) {
    it(`throws for ${source}`, () => {
      const object = reference(holding(source));
      assert.throws(() => python.view(object), /expected .*found /s);
    });
  }
});

describe('the lifetime of shared memory', () => {
  const watched = () =>
    python.exec(`
import weakref, numpy as np
def make():
    global watcher
    a = np.full(100_000, 7.0)
    watcher = weakref.ref(a)
    return a
def alive(): return watcher() is not None`);

  it("keeps Python's array while any JS view of it lives, and no longer", async () => {
    const module = watched();
    const held = [module.make().subarray(99_999)];
    await collectGarbage();
    assert.deepEqual([module.alive(), held[0][0]], [true, 7]);
    held.pop();
    await collectGarbage(() => !module.alive());
    assert.equal(module.alive(), false);
  });

  it("keeps JS's buffer while any Python view of it lives, and no longer", async () => {
    const module = python.exec('def keep(x):\n    global kept\n    kept = x[-1:]');
    const watcher = ((vector) => {
      module.keep(vector);
      return new WeakRef(vector.buffer);
    })(new Float64Array(100_000).fill(7));
    await collectGarbage();
    assert.deepEqual(inModule(module, 'kept.tolist()'), [7]);
    module.kept = null;
    await collectGarbage(() => !watcher.deref());
    assert.equal(watcher.deref(), undefined);
  });

  it('counts a shared array in python.stats()', async () => {
    await collectGarbage();
    const before = python.stats().buffers;
    const vector = watched().make();
    assert.equal(python.stats().buffers, before + 1);
    python.release(vector);
    assert.equal(python.stats().buffers, before);
  });

  it('frees a released array now, and empties its views', () => {
    const module = watched();
    const vector = module.make();
    const part = vector.subarray(1);
    python.release(vector);
    assert.deepEqual([module.alive(), vector.length, part.length, part[0]], [false, 0, 0, undefined]);
    python.release(vector);
  });

  it('makes later use of a released NDArray an error', () => {
    const matrix = holding('np.ones((2, 2))').a;
    python.release(matrix);
    assert.equal(matrix.data.length, 0);
    assert.throws(() => python.eval('x.sum()', { x: matrix }));
  });

  const resizes = {
    'np.ones(4)': 'a.resize(1_000_000, refcheck=False)',
    "array.array('d', [1] * 4)": 'a.extend([0] * 1_000_000)',
  };
  for (const [source, resize] of Object.entries(resizes)) {
    it(`stops ${source} from moving its memory`, () => {
      const module = holding(source);
      const vector = module.a;
      assert.throws(() => inModule(module, resize), /resize/);
      assert.deepEqual(vector, Float64Array.of(1, 1, 1, 1));
    });
  }
});
