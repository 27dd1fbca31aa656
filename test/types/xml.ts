import { register, t } from 'pmc-bridge';
import { fromXml, parseXml, streamXml, toXml } from 'pmc-bridge/xml';

class Car {
  constructor(readonly doors: number) {}
}
register(Car, { fields: { doors: 'int8' }, xml: { name: 'car', fields: { doors: '@doors' } } });
// @ts-expect-error: not an option
register(Car, { fields: { doors: 'int8' }, xml: { attribute: 'doors' } });

export const car: Car = fromXml(toXml(new Car(3), Car, 'car'), Car);
export const names: string[] = fromXml('', t.struct({ name: t.list('string') })).name;
export const cars: AsyncIterable<Car> = streamXml('cars.xml', '//car', Car);
export const title: string | undefined = parseXml('').findFirst('//a[@n = $n]', { n: 1 })?.text;
// @ts-expect-error: not a Car
toXml('text', Car);
// @ts-expect-error: a string is read
export const count: number = fromXml('', 'string');
