import { getOrCreate } from '../../core/get-or-create.js';
import { ParameterError } from '../../core/issues/errors.js';
import type { Issue } from '../../core/issues/issue.js';
import type { Node } from '../../core/node.js';
import { declaredKeys, readsOnly } from '../../core/readers.js';
import { tooLarge } from '../body/body-errors.js';
import { readBody, type Body } from '../body/read-body.js';
import type { Part, PartNodes } from './parts.js';
import type { RequestSource } from './source.js';

/** What earlier calls on one request have read, declared and let through. */
export class History {
  readonly tolerated: Issue[] = [];
  private readonly calls: PartNodes[] = [];
  private reading: Promise<Body | ParameterError> | undefined;

  /** The body is read once, under the limit of the first call that needs it; a later call may be stricter. */
  async body(request: RequestSource, maxBytes: number | undefined): Promise<Body | ParameterError> {
    const body = await (this.reading ??= readBody(request, maxBytes));
    return body instanceof ParameterError || maxBytes === undefined || body.size <= maxBytes
      ? body
      : tooLarge(maxBytes);
  }

  add(nodes: PartNodes): void {
    this.calls.push(nodes);
  }

  private nodesOf(part: Part): Node[] {
    return this.calls.flatMap((nodes) => nodes[part] ?? []);
  }

  declared(part: Part): ReadonlySet<string> | undefined {
    return this.calls.length === 0
      ? undefined
      : new Set(this.nodesOf(part).flatMap((node) => [...declaredKeys(node)]));
  }

  /** Whether an earlier call took the part as a whole, say as an array or a record, which leaves no key undeclared. */
  tookWhole(part: Part): boolean {
    return this.nodesOf(part).some((node) => !readsOnly(node, 'map'));
  }
}

const histories = new WeakMap<object, History>();

export function historyOf({ identity }: RequestSource): History {
  return getOrCreate(histories, identity, () => new History());
}
