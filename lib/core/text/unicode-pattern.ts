/**
 * A pattern with Unicode's letters, built at its first use. V8 builds their ranges twice for a literal, on
 * parsing and on evaluating it, which for all of ours is about a tenth of the time of an import.
 */
export function unicodePattern(source: string, flags = ''): () => RegExp {
  let pattern: RegExp | undefined;
  return () => (pattern ??= new RegExp(source, `${flags}u`));
}
