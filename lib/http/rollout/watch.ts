import type { Context } from '../../core/call/context.js';
import { ParameterError } from '../../core/issues/errors.js';
import { general } from '../../core/issues/issue-template.js';
import { leaf } from '../../core/issues/parse-failure.js';
import { pendingIssuesOf } from '../../core/issues/pending-issue.js';
import type { Node } from '../../core/parser/node.js';
import { ignoreRejection } from '../../core/text/mistakes.js';
import { isPlainName } from '../../core/text/text.js';
import { pendingOfBodyError } from '../body/body-errors.js';
import type { Body } from '../body/body.js';
import { bodyFor } from '../body/one-value.js';
import { errorByHeaders } from '../body/read-body.js';
import type { Part, PartNodes } from '../request/parts.js';
import { GuardCall, isRefusal, type Exchange } from './guard-call.js';
import { harmless } from './harmless.js';

/** Whether there was a body, or an error in its place. */
type Found = boolean | Promise<boolean>;

const WATCHING = { status: undefined, isWatching: true, onTolerated: undefined };

/** One run of a guard in the mode 'watch'. It logs and counts, and changes no answer. */
export class Watch extends GuardCall {
  /** As they were when the guard ran: by the end of the response, later calls have come. */
  private readonly earlier = [...(this.history.calls ?? []), ...(this.history.watched ?? [])];

  protected override earlierCalls(): readonly PartNodes[] | undefined {
    return this.earlier.length === 0 ? undefined : this.earlier;
  }

  /** Looks at all that is there now, and at a body that is not yet parsed when it is. */
  start(exchange: Exchange): void {
    const { history } = this;
    history.watched = [...(history.watched ?? []), this.nodes];
    this.fixLabel();
    this.readHead(undefined);
    const node = this.bodyNode();
    const found = node === undefined || this.lookAtBody(node);
    if (found === true && !this.awaitsAnswer) {
      this.report(this.settings, WATCHING);
      this.conclude(undefined);
    } else this.followUp(exchange, found, () => node === undefined || this.lookAtBody(node));
  }

  /** Reports as soon as the body has been judged, and concludes once the request has been answered. */
  private followUp(exchange: Exchange, found: Found, lookAgain: () => Found): void {
    let tellRefusal: (isRefused: boolean) => void;
    const isRefused = new Promise<boolean>((resolve) => (tellRefusal = resolve));
    const report = (): void => this.report(this.settings, { ...WATCHING, isRefused });
    let late: Found = false;
    const lookLate = (): Found => (late ||= lookAgain());
    const reportIf = (wasFound: boolean): boolean => {
      const isJudged = wasFound || this.isRefusedByHeaders(this.bodyNode());
      if (isJudged) report();
      else exchange.whenParsed?.(() => void lookLate());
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

  private lookAtBody(node: Node): Found {
    const look = (body: Body | undefined): boolean => {
      if (body !== undefined)
        this.readBody(bodyFor(node, body, this.request, this.options?.maxBodyBytes), node);
      return body !== undefined;
    };
    // Any other error, such as for an upload that the handler has moved, leaves the body unchecked.
    const fail = (error: unknown): boolean =>
      error instanceof ParameterError && this.noteError('body', error);
    try {
      const body = this.history.bodySoFar(this.request, this.options?.maxBodyBytes, node);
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

  /** A callback's error would fail the request once it is enforced, so it counts. Its message may quote a value. */
  private noteError(part: Part, error: unknown): true {
    const name = error instanceof Error && isPlainName(error.name) ? error.name : 'a value';
    const thrown = general('invalid', `could not be checked, since a callback threw ${name}`);
    this.note(
      part,
      error instanceof ParameterError && error.issues[0].in
        ? pendingOfBodyError(error)
        : pendingIssuesOf(leaf(thrown, undefined)),
    );
    return true;
  }
}
