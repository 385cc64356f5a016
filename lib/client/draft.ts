import { Context, FAILED, PLAIN_MODE } from '../core/call/context.js';
import { parameterError } from '../core/issues/errors.js';
import { amended, asIssues, MAX_ISSUES, type Issue } from '../core/issues/issue.js';
import { leaf, under, type ParseFailure } from '../core/issues/parse-failure.js';
import { issuesOf } from '../core/issues/pending-issue.js';
import { mistake } from '../core/text/mistakes.js';
import { isMap, type Fields } from '../core/values/values.js';
import { wireOf, withNames } from '../encode/encode.js';
import { pairsOf, type WirePair } from '../encode/pairs.js';
import { unsayable } from '../encode/writing.js';
import { PARTS, type Part, type PartNodes } from '../http/request/parts.js';

const NOT_ONE_VALUE = 'must be one value, or a P.list whose items are free of its separator';
const GOING_ON = { ...PLAIN_MODE, lenient: true };

/** The parts of one call, and what is found to be wrong with them while they are written. */
export class Draft {
  readonly parts: Fields;
  private readonly issues: Issue[] = [];

  constructor(
    name: string,
    readonly nodes: PartNodes,
    parts: unknown = {},
  ) {
    if (!isMap(parts)) throw mistake(`The argument of ${name}`, `an object of ${PARTS.join(', ')}`, parts);
    const other = Object.keys(parts).find((key) => !PARTS.some((part) => part === key));
    if (other !== undefined)
      throw new TypeError(`A request has no part "${other}"; it has ${PARTS.join(', ')}`);
    this.parts = parts;
  }

  note(part: Part, failure: ParseFailure, isExcused?: (issue: Issue) => boolean): void {
    const node = this.nodes[part];
    for (const issue of issuesOf(failure))
      if (node && !isExcused?.(issue))
        this.issues.push(amended(withNames(node, issue, this.parts[part]), { in: part }));
  }

  /** Refuses a valid value that this part of a request cannot carry. */
  refuse(part: Part, key: string, message: string): void {
    this.note(part, under([key], leaf(unsayable(message), undefined)));
  }

  /** The pairs of a part that is sent as text, as far as they can be written. */
  pairsOf(
    part: Part,
    given: unknown,
    isExcused?: (issue: Issue) => boolean,
  ): { wire: Fields; pairs: WirePair[] } {
    const node = this.nodes[part];
    if (node === undefined) return { wire: {}, pairs: [] };
    const context = new Context(isExcused ? GOING_ON : PLAIN_MODE, false);
    const count = this.issues.length;
    let wire = wireOf(node, given ?? {}, 'query', context);
    if (wire === FAILED) {
      this.note(part, context.failure, isExcused);
      wire = this.issues.length > count ? undefined : context.failure.salvage;
    }
    const pairs = pairsOf(node, wire, 'query', context);
    if (pairs !== FAILED) return { wire: isMap(wire) ? wire : {}, pairs };
    this.note(part, context.failure);
    return { wire: {}, pairs: [] };
  }

  /** The text under each key of a part in which a key cannot be repeated or nested. */
  textsOf(part: Part, isExcused?: (issue: Issue) => boolean): [key: string, text: string][] {
    const { wire, pairs } = this.pairsOf(part, this.parts[part], isExcused);
    const texts = new Map<string, unknown>();
    for (const [key, value] of pairs) texts.set(key, texts.has(key) ? undefined : value);
    return Object.keys(wire).flatMap((key): [string, string][] => {
      const text = texts.get(key);
      if (typeof text === 'string') return [[key, text]];
      this.refuse(part, key, NOT_ONE_VALUE);
      return [];
    });
  }

  requireValid(): void {
    if (this.issues.length > 0) throw parameterError(asIssues(this.issues.slice(0, MAX_ISSUES)));
  }
}
