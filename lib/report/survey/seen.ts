/** What a value can be. Those ending in `Text` are spelled so in a form, and a `blank` is a form's empty input. */
export const KINDS = [
  'null',
  'boolean',
  'integer',
  'float',
  'string',
  'date',
  'datetime',
  'uuid',
  'email',
  'url',
  'blank',
  'booleanText',
  'integerText',
  'floatText',
  'file',
  'array',
  'object',
  'other',
] as const;

export type Kind = (typeof KINDS)[number];

/** What was seen at one place of a route's requests. It holds no value. */
export interface Seen {
  /** How often it was of each kind. */
  readonly kinds: Readonly<Partial<Record<Kind, number>>>;
  /** Inside an object, by key. */
  readonly keys?: readonly { readonly key: string; readonly seen: Seen }[];
  /** Inside an array. */
  readonly items?: Seen;
  /** Under the keys that are not kept: those that look like data and, once there were too many, the rare ones. */
  readonly others?: {
    /** About how many objects had such a key. */
    readonly objects: number;
    readonly overflowed: boolean;
    readonly seen: Seen;
  };
}

/** What was seen in the sampled requests of one route. */
export interface Received {
  readonly samples: number;
  /** How many of their bodies were forms. */
  readonly forms: number;
  readonly path?: Seen;
  readonly query?: Seen;
  /** How many had a body of a type with fields that no parser read. */
  readonly unparsed?: number;
  /** How many had a body of another type, of which no parser made values. */
  readonly otherTypes?: number;
  /** Without those two, and without bodies in an unknown encoding or charset. */
  readonly body?: Seen;
}

export const SURVEYED_PARTS = ['path', 'query', 'body'] as const;

/** What has come fewer times than this may be a client's mistake. */
export const FEW = 20;

export function countOf({ kinds }: Seen): number {
  return Object.values(kinds).reduce((sum, count) => sum + count, 0);
}
