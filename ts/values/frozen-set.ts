function refuse(): never {
  throw new TypeError('a FrozenSet cannot be changed');
}

/** A Set that cannot change, and crosses as a Python frozenset. */
export class FrozenSet<T = unknown> extends Set<T> {
  constructor(members?: Iterable<T> | null) {
    super();
    for (const member of members ?? []) super.add(member);
    Object.freeze(this);
  }

  override add(_member: never): never {
    return refuse();
  }

  override delete(_member: never): never {
    return refuse();
  }

  override clear(): never {
    return refuse();
  }
}
