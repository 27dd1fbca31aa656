/** Marks the last argument of a call as its keyword arguments. */
export class Keywords {
  constructor(readonly values: Readonly<Record<string, unknown>>) {}
}
