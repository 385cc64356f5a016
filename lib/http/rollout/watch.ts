import type { Context } from '../../core/call/context.js';
import { ParameterError } from '../../core/issues/errors.js';
import { pendingOfThrown } from '../../core/issues/thrown.js';
import type { Node } from '../../core/parser/node.js';
import { ignoreRejection } from '../../core/text/mistakes.js';
import { isMap } from '../../core/values/values.js';
import { FormPairs } from '../../form/pairs.js';
import type { Body } from '../body/body.js';
import { mediaTypeOf } from '../body/media-type.js';
import { errorByHeaders, readBody } from '../body/read-body.js';
import { harmless } from '../harmless.js';
import type { Part, PartNodes } from '../request/parts.js';
import { snapshotOf } from '../request/snapshot.js';
import { GuardCall, isRefusal } from './guard-call.js';

/** Whether there was a body, or an error in its place. */
type Found = boolean | Promise<boolean>;

/** One run of a guard in the mode 'watch'. It logs and counts, and changes no answer. */
export class Watch extends GuardCall {
  /** As they were when the guard ran: by the end of the response, later calls have come. */
  private readonly earlier = [...(this.history.calls ?? []), ...(this.history.watched ?? [])];

  protected override earlierCalls(): readonly PartNodes[] | undefined {
    return this.earlier.length === 0 ? undefined : this.earlier;
  }

  /** Looks at all that is there now, and at a body that is not yet parsed when it is. */
  start(): void {
    const { history } = this;
    history.watched = [...(history.watched ?? []), this.nodes];
    this.fixLabel();
    this.readHead(undefined);
    const node = this.bodyNode();
    const found = node === undefined || this.lookAtBody(node);
    if (found === true && !this.awaitsAnswer) {
      this.report(this.pending, { isWatching: true });
      this.conclude(undefined);
    } else this.followUp(found, node);
  }

  /** Reports as soon as the body has been judged, and concludes once the request has been answered. */
  private followUp(found: Found, node: Node | undefined): void {
    const { exchange } = this;
    let tellRefusal: (isRefused: boolean) => void;
    const isRefused = new Promise<boolean>((resolve) => (tellRefusal = resolve));
    const report = (): void => this.report(this.pending, { isWatching: true, isRefused });
    let late: Found = false;
    const lookLate = (bytes?: Uint8Array): Found =>
      (late ||= node === undefined || this.lookAtBody(node, bytes));
    const reportIf = (wasFound: boolean): boolean => {
      const isJudged = wasFound || this.isRefusedByHeaders(node);
      if (isJudged) report();
      else {
        const overheard = exchange.overhear?.();
        exchange.whenParsed?.(() => void lookLate(overheard?.()), 'uploads');
      }
      return isJudged;
    };
    const isJudged = found instanceof Promise ? found.then(reportIf) : reportIf(found);
    ignoreRejection(isJudged);
    const finish = async (status: number | undefined): Promise<void> => {
      tellRefusal(isRefusal(status));
      const isLate = !(await isJudged);
      const isUnchecked = isLate && !(await lookLate());
      if (isLate) report();
      this.conclude(status, { isUnchecked });
    };
    exchange.whenAnswered((status) => harmless(() => finish(status)));
  }

  /** An enforcing guard in this place would read the body itself, under its own limit. */
  private isRefusedByHeaders(node: Node | undefined): boolean {
    const error = errorByHeaders(this.request, this.options?.maxBodyBytes, node);
    return error !== undefined && this.noteError('body', error);
  }

  /** As an enforcing guard in this place would have read the bytes that a later parser has taken. */
  private async bodyOfBytes(content: Uint8Array, node: Node): Promise<Body> {
    const parsed = this.request.current?.('body');
    const isForm = mediaTypeOf(this.request.header('content-type')).format !== 'json' && isMap(parsed);
    // The handler may change it before the bytes are read.
    const handed = isForm ? snapshotOf(parsed) : undefined;
    const body = await readBody({ kind: 'kept', content }, this.request, this.options?.maxBodyBytes, node);
    return body.params instanceof FormPairs ? { ...body, handed } : body;
  }

  private lookAtBody(node: Node, bytes?: Uint8Array): Found {
    const look = (body: Body | undefined): boolean => {
      if (body !== undefined) this.readBody(this.bodyFor(node, body), node, body);
      return body !== undefined;
    };
    // Any other error, such as for an upload that the handler has moved, leaves the body unchecked.
    const fail = (error: unknown): boolean =>
      error instanceof ParameterError && this.noteError('body', error);
    try {
      const body = bytes
        ? this.bodyOfBytes(bytes, node)
        : this.history.bodySoFar(this.request, this.options?.maxBodyBytes, node);
      return body instanceof Promise ? body.then(look).catch(fail) : look(body);
    } catch (error) {
      return fail(error);
    }
  }

  protected override read(part: Part, node: Node, context: Context): unknown {
    try {
      return super.read(part, node, context);
    } catch (error) {
      return this.noteError(part, error);
    }
  }

  /** A callback's error would fail the request once it is enforced, so it counts. */
  private noteError(part: Part, error: unknown): true {
    this.note(part, pendingOfThrown(error));
    return true;
  }
}
