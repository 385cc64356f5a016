import type { PendingIssue } from '../core/issues/pending-issue.js';
import { printable } from '../core/text/text.js';
import type { ViolationIssue } from '../policy/options.js';
import { MAX_NAME_LENGTH, pathPatternOf } from '../policy/safe-to-show.js';

const MAX_KEY_LENGTH = 50;
export const NO_LABEL = '(no label)';
/** Stands for every label or path beyond the limits. */
export const OTHER = '(other)';

export interface Limits {
  readonly labels: number;
  /** Pairs of path and code, over all labels and for one. */
  readonly topics: number;
  readonly topicsPerLabel: number;
}

/** One kind of issue in one call. */
export interface Topic {
  readonly path: string;
  readonly code: string;
  readonly received: string;
}

export const topicKey = ({ path, code }: Omit<Topic, 'received'>): string => JSON.stringify([path, code]);

/** Undeclared keys share one pattern, so their previews say which key it was. */
function previewOf({ kind, path, received }: ViolationIssue): string {
  return kind === 'unrecognized'
    ? `${printable(String(path.at(-1)), MAX_KEY_LENGTH)}: ${received}`
    : received;
}

/** Hands out a bounded set of names, however many labels and keys clients invent. */
export class Names {
  private readonly topicsByLabel = new Map<string, Set<string>>();
  private topics = 0;
  private reserved = 0;

  constructor(private readonly limits: Limits) {}

  get isFull(): boolean {
    return this.topicsByLabel.size >= this.limits.labels + this.reserved;
  }

  /** Admits a label that the application has listed, beyond the limit. */
  reserve(label: string): string {
    const name = printable(label, MAX_NAME_LENGTH);
    if (!this.topicsByLabel.has(name)) {
      this.topicsByLabel.set(name, new Set());
      this.reserved++;
    }
    return name;
  }

  label(given: string | undefined): string {
    const label = given ?? NO_LABEL;
    if (this.topicsByLabel.has(label)) return label;
    const name = printable(label, MAX_NAME_LENGTH);
    if (this.topicsByLabel.has(name)) return name;
    const admitted = this.isFull ? OTHER : detached(name);
    if (!this.topicsByLabel.has(admitted)) this.topicsByLabel.set(admitted, new Set());
    return admitted;
  }

  /** The different kinds of issue in one call, under a name that `label` gave. */
  topicsOf(label: string, shown: readonly PendingIssue<ViolationIssue>[]): Topic[] {
    const known = this.topicsByLabel.get(label) ?? new Set();
    const topics = new Map<string, Topic>();
    for (const one of shown) {
      const { issue } = one;
      const pattern = pathPatternOf(one);
      let topic: Topic = { path: pattern, code: issue.code, received: previewOf(issue) };
      if (!known.has(topicKey(topic))) {
        const hasRoom = this.topics < this.limits.topics && known.size < this.limits.topicsPerLabel;
        topic = hasRoom ? { ...topic, path: detached(pattern) } : { ...topic, path: OTHER, code: OTHER };
        if (hasRoom) this.topics++;
        known.add(topicKey(topic));
      }
      if (!topics.has(topicKey(topic))) topics.set(topicKey(topic), topic);
    }
    return [...topics.values()];
  }
}

/** A copy, since V8 keeps all of a long string alive for the sake of a slice of it. */
export function detached(text: string): string {
  return Array.from(text).join('');
}
