/** A place in the JSON tree that is marked as a Map, a Set, an Error, or as held twice. */
export class Annotated {
  constructor(
    readonly type: 'map' | 'set' | 'Error' | 'repeated',
    readonly json: unknown,
    /** In format 2, the key under which the text has `json`. */
    readonly marker?: string,
  ) {}
}

/** JSON, with its leaves decoded and some places `Annotated`. */
export interface DecodedTree {
  readonly root: unknown;
  readonly hasAnnotated: boolean;
  /** How many of the leaves are objects. */
  readonly leafObjects: number;
}
