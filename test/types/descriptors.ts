import { type Infer, kw, type NDArray, python, register, type Tuple, t, tuple } from 'pmc-bridge';

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
function same<A, B>(_proof: Same<A, B>): void {}

class Point {
  constructor(
    public x: number,
    public y: number,
  ) {}
}

const pair = t.tuple('string', Point);
const colours = t.list(t.enum('Colour', ['red', 'green']));
const query = t.struct({ term: 'string', limit: t.optional('int32', 10), page: t.optional('int32') });
const byId = t.dict('int32', t.union('bool', 'bytes'));

same<Infer<'float32[]'>, Float32Array>(true);
same<Infer<'complex64[]'>, NDArray<'complex64'>>(true);
same<Infer<typeof colours>, ('red' | 'green')[]>(true);
same<Infer<typeof query>, { term: string; limit: number; page?: number | null | undefined }>(true);
same<Infer<typeof byId>, Map<number, boolean | Buffer>>(true);

const right: Infer<typeof pair> = tuple('a', new Point(1, 2));
// @ts-expect-error the elements are typed one by one
export const swapped: Infer<typeof pair> = tuple(new Point(1, 2), 'a');
// @ts-expect-error a tuple is frozen
right[0] = 'b';
// @ts-expect-error an Array is a list
export const list: Tuple<[number]> = [1];

register(Point, { name: 'Point', fields: { x: 'float64', y: 'float64' }, create: ({ x, y }) => new Point(x, y) });
register(Point, { name: 'Point', encode: (p) => tuple(p.x, p.y), decode: ([x, y]) => new Point(x, y) });
// @ts-expect-error no such type
register(Point, { name: 'Point', fields: { x: 'float' } });

const np = python.import('numpy');
np.multiply(new Float32Array(1), 2, kw({ out: null }));
const typed = python.async(python.import<{ add(a: number, b: number): number; name: string }>('m'));
export const sum: Promise<number> = typed.add(1, 2);
export const name: PromiseLike<string> = typed.name;
// @ts-expect-error the parameters keep their types
typed.add('1', 2);
