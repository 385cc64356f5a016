import type { ParseFailure } from '../../core/issues/parse-failure.js';
import { pendingIssuesOf } from '../../core/issues/pending-issue.js';
import type { Node } from '../../core/parser/node.js';
import { MAX_NAME_LENGTH, undeclaredPathOf } from '../../policy/safe-to-show.js';
import type { Settings } from '../../policy/settings.js';
import type { Part } from '../request/parts.js';
import { within } from '../request/permit-request.js';

const MAX_KEPT_STEPS = 1000;

/** One step of the warnings that a shape has given, with all that their paths depend on. */
interface Step {
  readonly marks: number;
  readonly origin: unknown;
  readonly next: Map<string | number, Step>;
  path?: string;
}

interface Kept {
  readonly part: Part;
  readonly redact: Settings['redact'];
  readonly first: Step['next'];
  size: number;
}

// Naming a key costs more than reading its request, and clients send the same ones again and again.
const keptByShape = new WeakMap<Node, Kept>();

function lastStepOf(warning: ParseFailure, kept: Kept): Step | undefined {
  let step: Step | undefined;
  for (let one: ParseFailure | undefined = warning; one !== undefined; one = one.inner) {
    const { key, marks, origin } = one;
    const steps: Step['next'] = step?.next ?? kept.first;
    step = steps.get(key);
    if (step?.marks === marks && step.origin === origin) continue;
    if (String(key).length > MAX_NAME_LENGTH) return undefined;
    steps.set(key, (step = { marks, origin, next: new Map() }));
    kept.size++;
  }
  return step;
}

/** The paths under which a report counts the undeclared keys that a run has warned of. */
export function undeclaredPaths(
  part: Part,
  node: Node,
  warnings: readonly ParseFailure[],
  settings: Settings,
): string[] {
  const { redact } = settings;
  const known = keptByShape.get(node);
  const isValid = known?.part === part && known.redact === redact && known.size < MAX_KEPT_STEPS;
  const kept = isValid ? known : { part, redact, first: new Map(), size: 0 };
  if (!isValid) keptByShape.set(node, kept);
  const pathOf = (warning: ParseFailure): string =>
    within(part, pendingIssuesOf(warning, undefined, node))
      .map((one) => undeclaredPathOf(one, settings))
      .join();
  return warnings.map((warning) => {
    const step = lastStepOf(warning, kept);
    return step === undefined ? pathOf(warning) : (step.path ??= pathOf(warning));
  });
}
