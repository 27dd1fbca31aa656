/** Up to this many objects, a search is quicker than a Set. */
const FEW = 16;

/**
 * Where each object of a value was written. Most values repeat no object, and for those a Set needs one hash
 * operation where a Map needs two.
 */
export class Visited {
  private readonly few: object[] = [];
  private objects: Set<object> | undefined;
  /** In the order of `few`, and then of `objects`. */
  private readonly offsets: number[] = [];
  /** Takes over at the first repeat among many. */
  private offsetOf: Map<object, number> | undefined;

  /** Returns the offset that the object was given first, which is `offset` if it is new. */
  visit(object: object, offset: number): number {
    if (this.offsetOf) return this.lookUp(this.offsetOf, object, offset);
    if (this.offsets.length < FEW) {
      const index = this.few.indexOf(object);
      if (index >= 0) return this.offsets[index];
      this.few.push(object);
    } else {
      this.objects ??= new Set(this.few);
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
