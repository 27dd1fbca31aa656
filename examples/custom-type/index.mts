// Two classes defined in both languages. Each side gets instances of its own, with their methods.
import { python, register } from 'pmc-bridge';

class Point {
  constructor(
    readonly x: number,
    readonly y: number,
  ) {}
}

class Circle {
  constructor(
    readonly center: Point,
    readonly radius: number,
  ) {}

  area(): number {
    return Math.PI * this.radius ** 2;
  }
}

register(Point, { name: 'Point', fields: { x: 'float64', y: 'float64' } });
register(Circle, { name: 'Circle', fields: { center: Point, radius: 'float64' } });

const shapes = python.import<{ enclosing(points: Set<Point>): Circle }>(new URL('shapes.py', import.meta.url));
const circle = shapes.enclosing(new Set([new Point(0, 0), new Point(6, 8)]));
console.log(circle, `has the area ${circle.area().toFixed(1)}`);
