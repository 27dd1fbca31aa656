/**
 * Where each object of a value was written. Most values repeat no object, and for those a Set needs one hash
 * operation where a Map needs two. The first object needs none.
 */
export class Visited {
  private first: object | undefined;
  private objects: Set<object> | undefined;
  /** In the order of `objects`. */
  private offsets: number[] = [];
  /** Takes over at the first repeat. */
  private offsetOf: Map<object, number> | undefined;

  /** Returns the offset that the object was given first, which is `offset` if it is new. */
  visit(object: object, offset: number): number {
    if (this.offsetOf) return this.lookUp(this.offsetOf, object, offset);
    if (this.first === undefined) {
      this.first = object;
    } else {
      this.objects ??= new Set([this.first]);
      if (this.objects.add(object).size === this.offsets.length) return this.repeated(this.objects, object, offset);
    }
    this.offsets.push(offset);
    return offset;
  }

  private repeated(objects: Set<object>, object: object, offset: number): number {
    this.offsetOf = new Map();
    for (const known of objects) this.offsetOf.set(known, this.offsets[this.offsetOf.size]);
    return this.lookUp(this.offsetOf, object, offset);
  }

  private lookUp(offsetOf: Map<object, number>, object: object, offset: number): number {
    const known = offsetOf.get(object);
    if (known === undefined) offsetOf.set(object, offset);
    return known ?? offset;
  }
}
