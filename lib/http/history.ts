import type { Issue } from '../core/issue.js';
import { getOrCreate } from '../core/maps.js';
import type { Node } from '../core/node.js';
import { declaredKeys, readsOnly } from '../core/readers.js';
import { readBody, type Body } from './body/read.js';
import { BodyRefusal, tooLarge } from './body/refusal.js';
import type { Part, PartNodes } from './shapes.js';
import type { RequestSource } from './source.js';

/** What earlier calls on one request have read, declared and let through. */
export class History {
  readonly tolerated: Issue[] = [];
  private readonly calls: PartNodes[] = [];
  private reading: Promise<Body | BodyRefusal> | undefined;

  /** The body is read once, under the limit of the first call that needs it; a later call may be stricter. */
  async body(request: RequestSource, maxBytes: number | undefined): Promise<Body | BodyRefusal> {
    const body = await (this.reading ??= readBody(request, maxBytes));
    return body instanceof BodyRefusal || maxBytes === undefined || body.size <= maxBytes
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
