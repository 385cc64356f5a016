type Digit = 0 | 1 | 2 | 3 | 4 | 5 | 6 | 7 | 8 | 9;
type AsNumber<Key> = Key extends number ? Key : Key extends `${infer Status extends number}` ? Status : never;

/** As literals, since a member with `status: number` would stay in every narrowed union. */
export type Statuses<First extends Digit> = AsNumber<`${First}${Digit}${Digit}`>;

/** The statuses that a key of `returns` stands for. A range leaves out those that are declared `Apart`. */
export type StatusesOf<Key, Apart = never> = Key extends '4XX'
  ? Exclude<Statuses<4>, AsNumber<Apart>>
  : Key extends '5XX'
    ? Exclude<Statuses<5>, AsNumber<Apart>>
    : AsNumber<Key>;
