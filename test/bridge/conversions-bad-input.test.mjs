import assert from 'node:assert/strict';
import { kw, NDArray, python, tuple } from 'pmc-bridge';

const echo = (...args) => python.eval('lambda *args, **kwargs: args[0] if args else kwargs')(...args);

/** Expects a failure whose message names the path, after which the bridge still works. */
function refuses(action, path, pattern = /./) {
  let error;
  assert.throws(action, (thrown) => {
    error = thrown;
    return true;
  });
  assert.ok(error.message.includes(` at ${path}`), `"${error.message}" should name ${path}`);
  assert.match(error.message, pattern);
  assert.deepEqual(echo({ rows: [{ id: 1, name: 'é' }, tuple(0.5)] }), { rows: [{ id: 1, name: 'é' }, tuple(0.5)] });
  return error;
}

function detached(wrap) {
  const buffer = new ArrayBuffer(16);
  const view = wrap(buffer);
  structuredClone(buffer, { transfer: [buffer] });
  return view;
}

/** An object that calls `action` when it is read. */
const whenRead = (action) => ({
  get trigger() {
    action();
    return 1;
  },
});

describe('a value that cannot cross', () => {
  const symbol = Symbol('s');
  const manyRows = (last) => [...Array.from({ length: 500 }, (_, id) => ({ id })), { id: last }];
  const places = {
    'args[0]': [symbol],
    'args[2]': [1, 'a', symbol],
    'args[0].rows[3].id': [{ rows: [{ id: 0 }, { id: 1 }, { id: 2 }, { id: symbol }] }],
    'args[0][500].id': [manyRows(symbol)],
    'args[0][700]': [[...Array(700).fill(0.5), symbol]],
    'args[0]["odd name"][1]': [{ 'odd name': tuple(0, symbol) }],
    'args[1].members': [0, { members: new Set([symbol]) }],
    'args[1].table': [0, { table: new Map([[1, symbol]]) }],
  };
  for (const [path, args] of Object.entries(places)) {
    it(`is found at ${path}`, () => {
      assert.ok(refuses(() => echo(...args), path, /symbol/i) instanceof TypeError);
    });
  }

  it('is found in a keyword argument or variable', () => {
    assert.throws(() => echo(kw({ axis: [symbol] })), / at .*axis\[0\]/);
    assert.throws(() => python.eval('data', { data: [symbol] }), / at .*data\[0\]/);
  });

  it('rejects an async call rather than throwing', async () => {
    const pending = python.async(python.eval('lambda x: x'))([symbol]);
    await assert.rejects(pending, / at args\[0\]\[0\]/);
  });

  it('refuses a key that Python cannot hash', () => {
    refuses(() => echo({ table: new Map([[{ a: 1 }, 1]]) }), 'args[0].table');
    refuses(() => echo({ members: new Set([Float32Array.of(1)]) }), 'args[0].members');
  });

  it('refuses a member that contains itself', () => {
    const members = new Set();
    members.add([members]);
    refuses(() => echo(members), 'args[0]');
  });

  it('refuses kw() anywhere but last', () => {
    assert.throws(() => echo(kw({ a: 1 }), 2), /kw/);
    assert.throws(() => echo([kw({ a: 1 })]), /kw/);
  });

  it('stops the call before Python runs, and keeps nothing of the other arguments', () => {
    const log = python.exec('calls = []\ndef record(*args): calls.append(args)');
    const before = python.stats();
    assert.throws(() => log.record(() => 1, new Float64Array(4), new Set([1, true])));
    assert.throws(() => log.record(() => 1, new Float64Array(4), symbol));
    const after = python.stats();
    assert.deepEqual(log.calls, []);
    assert.ok(after.callbacks <= before.callbacks && after.buffers <= before.buffers);
  });

  it('refuses a released memoryview from Python', () => {
    const source = "view = memoryview(bytearray(4))\nview.release()\ndef get(): return {'rows': [view]}";
    assert.throws(() => python.exec(source).get(), /released.* at .*rows\[0\]/s);
  });
});

describe('a getter that throws', () => {
  for (const thrown of [new RangeError('no value'), 'text', null, undefined]) {
    it(`gives an error with the path, caused by ${thrown}`, () => {
      const row = whenRead(() => {
        throw thrown;
      });
      const error = refuses(() => echo({ rows: [{ trigger: 0 }, row] }), 'args[0].rows[1].trigger');
      assert.equal(error.cause, thrown);
    });
  }

  it('includes a revoked Proxy', () => {
    const { proxy, revoke } = Proxy.revocable({}, {});
    revoke();
    refuses(() => echo([proxy]), 'args[0][0]');
  });
});

describe('a container changed while it is read', () => {
  const changes = {
    'an Array that shrinks': [() => [0, 1, 2], (array) => array.pop()],
    'an Array that grows': [() => [0, 1, 2], (array) => array.push(3)],
    'an object that loses a key': [() => ({ 0: 0, a: 1, b: 2 }), (object) => delete object.b],
    'a Map that shrinks': [() => new Map().set(0, 0).set(1, 1), (map) => map.delete(1)],
    'a Map that grows': [() => new Map().set(0, 0), (map) => map.set(map.size, 1)],
  };
  for (const [name, [make, change]] of Object.entries(changes)) {
    it(`refuses ${name}`, () => {
      const container = make();
      const trigger = whenRead(() => change(container));
      if (container instanceof Map) container.set(0, trigger);
      else container[0] = trigger;
      refuses(() => echo({ data: container }), 'args[0].data', /changed/);
    });
  }

  it('refuses a Set that grows', () => {
    const members = new Set();
    const trigger = Object.defineProperty([0], 0, { get: () => members.add(members.size).size });
    refuses(() => echo({ data: members.add(trigger) }), 'args[0].data', /changed/);
  });

  for (const [kind, literal] of Object.entries({ list: '[Trigger(), 1, 2]', dict: "{'a': Trigger(), 'b': 1}" })) {
    it(`refuses a Python ${kind} that is emptied`, () => {
      const module = python.exec(`
import collections.abc
class Trigger(collections.abc.Sequence):
    def __len__(self): return 1
    def __getitem__(self, index):
        data.clear()
        return [0][index]
data = ${literal}
outer = {'data': data}`);
      assert.throws(() => python.toJS(python.ref(module).outer), /changed.* at .*data/);
    });
  }
});

describe('a detached buffer', () => {
  const views = {
    ArrayBuffer: (buffer) => buffer,
    Float32Array: (buffer) => new Float32Array(buffer),
    DataView: (buffer) => new DataView(buffer),
    Buffer: (buffer) => Buffer.from(buffer),
    NDArray: (buffer) => new NDArray(new Float32Array(buffer), [2, 2]),
  };
  for (const [name, wrap] of Object.entries(views)) {
    it(`is refused as ${name}`, () => {
      refuses(() => echo(detached(wrap)), 'args[0]', /detached/);
      refuses(() => echo({ data: [detached(wrap)] }), 'args[0].data[0]', /detached/);
    });
  }

  it('is refused, or arrives whole, when a later getter detaches it', () => {
    const array = Float64Array.of(1, 2, 3);
    const detach = whenRead(() => structuredClone(array.buffer, { transfer: [array.buffer] }));
    let outcome;
    try {
      outcome = python.eval('str(x[0].tolist())', { x: [array, detach] });
    } catch (error) {
      outcome = error.message;
    }
    assert.match(outcome, /^\[1\.0, 2\.0, 3\.0\]$|detached.* at .*x\[0\]/);
  });
});
