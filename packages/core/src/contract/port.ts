/** A named value of type T that one plugin provides and any number require. */
export interface Port<T> {
  /** Identifies the port, and names it in errors. */
  readonly name: string;
  /** From `Symbol.for`, so that two installed copies of the core agree. */
  readonly token: symbol;
  /** Only carries the type. */
  readonly value?: T;
}

/** Ports, under the keys by which a plugin calls them. */
export type Ports = Record<string, Port<unknown> & { optional?: true }>;

/** The value of each of these ports. */
export type PortValues<P extends Ports> = {
  [Key in keyof P]: P[Key] extends Port<infer T> ? T : never;
};
