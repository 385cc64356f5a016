import { getOrCreate } from '../core/values/get-or-create.js';
import { type LabelCount, type ReportJson, VERSION } from './format.js';
import { IssueTally } from './issue-tally.js';
import { OTHER } from './names.js';
import { PathTally } from './path-tally.js';
import type { Room } from './room.js';
import { sortedByKey } from './sorted.js';
import { Sampling } from './survey/sampling.js';
import { SeenTally } from './survey/seen-tally.js';
import { type Received, SURVEYED_PARTS } from './survey/seen.js';

const OPTIONAL_COUNTS = [
  'unguarded',
  'unchecked',
  'unshapedBodies',
  'unshapedQueries',
  'hiddenKeys',
  'excused',
  'refused',
  'shadowed',
] as const;
const FLAGS = ['isVague', 'isGuarded', 'isEnforced', 'keepsUndeclared'] as const;
const ISSUES_APART = ['excusedIssues', 'refusedIssues', 'shadowedIssues'] as const;
const PATHS = ['undeclared', 'converted'] as const;
// For a sum. Each is more than one report can hold, so that any report opens whole.
const MAX_ROWS = 100_000;
const MAX_LABELS = 20_000;
const MAX_SURVEYED_KEYS = 100_000;

/** Adds up the counts of one label. */
export class LabelTally {
  calls = 0;
  violations = 0;
  unguarded = 0;
  unchecked = 0;
  unshapedBodies = 0;
  unshapedQueries = 0;
  hiddenKeys = 0;
  excused = 0;
  refused = 0;
  shadowed = 0;
  /** Watched violations whose request has not been answered, so that they may yet be excused. */
  unsettled = 0;
  isGuarded = false;
  isEnforced = false;
  keepsUndeclared = false;
  /** `guardAll` has a shape for it. */
  isExpected = false;
  isVague = false;
  samples = 0;

  readonly undeclared = new PathTally();
  readonly converted = new PathTally();
  readonly issues = new IssueTally();
  readonly excusedIssues = new IssueTally();
  readonly refusedIssues = new IssueTally();
  readonly shadowedIssues = new IssueTally();
  private readonly seen = new Map<string, SeenTally>();
  private forms = 0;
  private unparsed = 0;
  private otherTypes = 0;
  private first = Infinity;
  private last = -Infinity;

  /** `sampling` is not stored. */
  constructor(readonly sampling = new Sampling()) {}

  /** The tally that goes on after a drain. It takes over the unsettled violations, since no count can be taken back. */
  successor(): LabelTally {
    const { isExpected, unsettled } = this;
    this.violations -= unsettled;
    return Object.assign(new LabelTally(this.sampling), { isExpected, unsettled, violations: unsettled });
  }

  addTime(time: number): void {
    if (time < this.first) this.first = time;
    if (time > this.last) this.last = time;
  }

  /** It holds at most `most` keys afterwards. */
  addReceived(received: Received, shared: Room, most = Infinity): void {
    const before = this.surveyedKeys;
    const room = { left: Math.min(most - before, shared.left) };
    this.samples += received.samples;
    this.forms += received.forms;
    this.otherTypes += received.otherTypes ?? 0;
    this.unparsed += received.unparsed ?? 0;
    for (const part of SURVEYED_PARTS) {
      if (received[part] !== undefined)
        getOrCreate(this.seen, part, () => new SeenTally()).add(received[part], room);
    }
    shared.left -= this.surveyedKeys - before;
  }

  /** How many keys of requests it holds. */
  private get surveyedKeys(): number {
    return [...this.seen.values()].reduce((sum, { size }) => sum + size, 0);
  }

  add(counts: LabelCount, roomForRows?: Room, roomForKeys: Room = { left: Infinity }): void {
    const { first, last, received } = counts;
    this.calls += counts.calls;
    this.violations += counts.violations;
    for (const name of OPTIONAL_COUNTS) this[name] += counts[name] ?? 0;
    for (const name of ['issues', ...ISSUES_APART] as const)
      for (const issue of counts[name] ?? []) this[name].add(issue, roomForRows);
    for (const name of PATHS)
      for (const { path, count } of counts[name] ?? []) this[name].add(path, count, roomForRows);
    for (const name of FLAGS) this[name] ||= counts[name] === true;
    this.isExpected ||= counts.isUnused === true;
    for (const time of [first, last]) if (time !== undefined) this.addTime(Date.parse(time));
    if (received !== undefined) this.addReceived(received, roomForKeys);
  }

  toJSON(): Omit<LabelCount, 'label'> {
    const { calls, violations, samples, forms, unparsed, otherTypes, first, last } = this;
    const lists = [...PATHS, ...ISSUES_APART].map((name) => [name, this[name].toJSON()] as const);
    const parts = Object.fromEntries(sortedByKey(this.seen).map(([part, seen]) => [part, seen.toJSON()]));
    return {
      calls,
      violations,
      issues: this.issues.toJSON(),
      ...Object.fromEntries(
        OPTIONAL_COUNTS.filter((name) => this[name] > 0).map((name) => [name, this[name]]),
      ),
      ...Object.fromEntries(lists.filter(([, rows]) => rows.length > 0)),
      ...(this.isExpected && calls === 0 && { isUnused: true }),
      ...Object.fromEntries(FLAGS.filter((name) => this[name]).map((name) => [name, true])),
      ...(first <= last && { first: new Date(first).toISOString(), last: new Date(last).toISOString() }),
      ...(samples > 0 && {
        received: {
          samples,
          forms,
          ...(unparsed > 0 && { unparsed }),
          ...(otherTypes > 0 && { otherTypes }),
          ...parts,
        },
      }),
    };
  }
}

/** As a drain leaves a label. */
const isEmpty = ({ calls, violations, issues, ...others }: LabelCount): boolean =>
  calls + violations + issues.length === 0 && Object.keys(others).length === 1;

/** Adds up counts by label. */
export class Tally {
  private readonly labels = new Map<string, LabelTally>();
  private readonly roomForRows = { left: MAX_ROWS };
  private readonly roomForKeys = { left: MAX_SURVEYED_KEYS };

  /** Adds a stored report. Memory stays bounded, however many there are. */
  add({ labels }: ReportJson): this {
    for (const counts of labels) {
      const hasRoom = this.labels.size < MAX_LABELS || this.labels.has(counts.label);
      this.of(hasRoom ? counts.label : OTHER).add(counts, this.roomForRows, this.roomForKeys);
    }
    return this;
  }

  /** Gives all that has been counted, and starts anew. */
  drain(): ReportJson {
    const successors = Array.from(this.labels, ([label, tally]) => [label, tally.successor()] as const);
    const drained = this.toJSON();
    for (const [label, tally] of successors) this.labels.set(label, tally);
    return drained;
  }

  of(label: string): LabelTally {
    let tally = this.labels.get(label);
    if (tally === undefined) this.labels.set(label, (tally = new LabelTally()));
    return tally;
  }

  find(label: string): LabelTally | undefined {
    return this.labels.get(label);
  }

  toJSON(): ReportJson {
    return {
      version: VERSION,
      labels: sortedByKey(this.labels)
        .map(([label, tally]) => ({ label, ...tally.toJSON() }))
        .filter((counts) => !isEmpty(counts)),
    };
  }
}
