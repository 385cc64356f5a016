/** So that a report does not depend on the order in which its counts came. */
export function sortedByKey<Key extends string, Value>(map: ReadonlyMap<Key, Value>): [Key, Value][] {
  return [...map].sort(([a], [b]) => (a < b ? -1 : 1));
}

export const mostFrequentFirst = <Row extends { readonly count: number }>(rows: readonly Row[] = []): Row[] =>
  rows.toSorted((a, b) => b.count - a.count);
