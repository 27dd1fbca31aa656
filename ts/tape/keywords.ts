type Values = Readonly<Record<string, unknown>>;

/** Marks the last argument of a call as its keyword arguments. */
export class Keywords {
  constructor(
    private readonly source: Values | (() => Values),
    /** The handle of a Python mapping. A call in this process takes the values from there, unconverted. */
    readonly mapping?: object,
  ) {}

  get values(): Values {
    return typeof this.source === 'function' ? this.source() : this.source;
  }
}
