import { PMC, PMCPool, t } from 'pmc-bridge';

class Shape {
  points: number[] = [];
}

const p = PMC.vector('float32', 4);
export const samples: Float32Array = p.as('float32[]');
export const [name, count]: readonly [string, number] = p.as(t.tuple('string', 'int32'));
p.as(t.dict('string', t.list('int32')))
  .get('a')
  ?.push(1);
p.as(Shape).points.push(1);
// @ts-expect-error another element type
export const wrong: Float64Array = p.as('float32[]');
// @ts-expect-error typed per element
export const swapped: readonly [number, string] = p.as(t.tuple('string', 'int32'));

const c = p.asConst();
export const first: number = c.as('float32[]')[0];
// @ts-expect-error a PMCC has no set
c.set(1);
// @ts-expect-error its vector is read-only
c.as('float32[]')[0] = 1;
// @ts-expect-error also through methods
c.as('float32[]').fill(0);
// @ts-expect-error and its lists
c.as('list').push(1);
const lists = c.as(t.dict('string', t.list('int32')));
// @ts-expect-error at any depth
lists.get('a')?.push(1);
// @ts-expect-error and its fields
c.as(Shape).points[0] = 1;
// @ts-expect-error an interned container is const
p.intern().as('set').add(1);
// @ts-expect-error a pool takes only what can be written
new PMCPool().append(c);
