import { typed } from '../core/call/boundary.js';
import { ignoreRejection } from '../core/text/mistakes.js';
import { isMap, isObject, ownValue } from '../core/values/values.js';
import { requireOption } from '../policy/settings.js';

/** A keyword that is left unchecked. */
export interface Unsupported {
  /** Its JSON pointer, such as `#/properties/a/$ref`. */
  readonly pointer: string;
  readonly reason: string;
}

/** The options of `fromJsonSchema`. */
export interface ImportOptions {
  /** Hears of each keyword that cannot be checked, which then refuses nothing. Without it, they are a `TypeError`. */
  readonly onUnsupported?: ((unsupported: Unsupported) => unknown) | undefined;
}

/** A part of a document, and where it is. `base` is the schema with an `$id` that it is in. */
export interface Located {
  readonly value: unknown;
  readonly pointer: string;
  readonly base?: Located | undefined;
}

export function at(outer: Located, key: string | number): Located {
  const { value, pointer, base } = outer;
  return {
    value: isObject(value) ? ownValue(typed(value), String(key)) : undefined,
    pointer: `${pointer}/${String(key).replaceAll('~', '~0').replaceAll('/', '~1')}`,
    base: isMap(value) && typeof value.$id === 'string' && !value.$id.startsWith('#') ? outer : base,
  };
}

export const entriesAt = (outer: Located): [key: string, inner: Located][] =>
  isObject(outer.value) ? Object.keys(outer.value).map((key) => [key, at(outer, key)]) : [];

function decoded(fragment: string): string {
  try {
    return decodeURIComponent(fragment);
  } catch {
    return fragment;
  }
}

function pointedFrom(start: Located, reference: string): Located | undefined {
  const [uri, fragment = ''] = reference.split('#');
  const id = at(start, '$id').value;
  if ((uri !== '' && `${uri}` !== id && `${uri}#` !== id) || !/^(?:\/|$)/.test(fragment)) return undefined;
  const steps = decoded(fragment).split('/').slice(1);
  const target = steps.reduce(
    (outer, step) => at(outer, step.replaceAll('~1', '/').replaceAll('~0', '~')),
    start,
  );
  return target.value === undefined ? undefined : target;
}

/** A document, and what has been found in it that cannot be checked. */
export class Source {
  readonly root: Located;
  private readonly reasons = new Map<string, string>();

  constructor(
    document: unknown,
    readonly owner: 'fromJsonSchema' | 'fromOpenApi',
    readonly onUnsupported: ImportOptions['onUnsupported'],
  ) {
    requireOption('onUnsupported', typeof onUnsupported === 'function', 'a function', onUnsupported);
    this.root = { value: document, pointer: '#' };
  }

  get isWhole(): boolean {
    return this.reasons.size === 0;
  }

  skip({ pointer }: Located, reason: string): void {
    this.reasons.set(pointer, reason);
  }

  /** What a `$ref` points at. */
  target(reference: Located): Located | undefined {
    const { value, base } = reference;
    const found =
      typeof value === 'string'
        ? ((base && pointedFrom(base, value)) ?? pointedFrom(this.root, value))
        : undefined;
    if (found === undefined) this.skip(reference, 'is no JSON pointer to a part of this document');
    return found;
  }

  /** To be called at the end. */
  tellUnsupported(): void {
    const { onUnsupported, owner, reasons } = this;
    if (onUnsupported !== undefined)
      for (const [pointer, reason] of reasons) ignoreRejection(onUnsupported({ pointer, reason }));
    else if (reasons.size > 0) {
      const lines = Array.from(reasons, ([pointer, reason]) => `\n- ${pointer} ${reason}`);
      throw new TypeError(
        `${owner} cannot check these keywords. With the option onUnsupported, it leaves them out:${lines.join('')}`,
      );
    }
  }
}
