import type { Context } from '../../core/context.js';
import { ParameterError } from '../../core/issues/errors.js';
import { general } from '../../core/issues/issue-template.js';
import { leaf } from '../../core/issues/parse-failure.js';
import { pendingIssuesOf } from '../../core/issues/pending-issue.js';
import type { Node } from '../../core/node.js';
import { readsContainer } from '../../core/readers.js';
import { isPlainName } from '../../core/text.js';
import { noteUnchecked } from '../../policy/observers.js';
import { otherType, pendingOfBodyError } from '../body/body-errors.js';
import { errorByHeaders, type Body } from '../body/read-body.js';
import type { Part, PartNodes } from '../request/parts.js';
import { RequestCall } from '../request/permit-request.js';
import { harmless } from './harmless.js';

const WATCHING = { status: undefined, isWatching: true, onTolerated: undefined };

/** What a watching guard has left to do, if the body has to wait for a parser. */
export interface Unfinished {
  /** May be called as soon as a parser has left the body, before a handler can change it. */
  look(): void;
  finish(): Promise<void>;
}

/** One run of a guard in the mode 'watch'. It logs and counts, and changes no answer. */
export class Watch extends RequestCall {
  /** As they were when the guard ran: by the end of the response, later calls have come. */
  private readonly earlier = [...(this.history.calls ?? []), ...(this.history.watched ?? [])];

  protected override earlierCalls(): readonly PartNodes[] {
    return this.earlier;
  }

  /** Looks at all that is there now. `later` is given the rest, if there is any. */
  async start(later: (rest: Unfinished) => void): Promise<void> {
    const { history, request } = this;
    history.watched = [...(history.watched ?? []), this.nodes];
    // Now, since a router forgets where it was.
    this.settings = this.labelled();
    this.readHead(undefined);
    const node = this.bodyNode();
    const found = node !== undefined && this.lookAtBody(node);
    if (node === undefined || (found instanceof Promise ? await found : found)) {
      this.report(this.settings, WATCHING);
      return;
    }
    // An enforcing guard in this place would read the body itself, under its own limit.
    const error = errorByHeaders(request, this.options?.maxBodyBytes);
    if (error !== undefined) {
      this.noteError('body', error);
      this.report(this.settings, WATCHING);
      return;
    }
    let late: boolean | Promise<boolean> = false;
    const look = (): boolean | Promise<boolean> => (late ||= this.lookAtBody(node));
    const finish = async (): Promise<void> => {
      if (!(await look())) noteUnchecked(this.settings.label);
      this.report(this.settings, WATCHING);
    };
    later({ look: () => void look(), finish: () => harmless(finish) });
  }

  /** Whether there was a body, or an error in its place. */
  private lookAtBody(node: Node): boolean | Promise<boolean> {
    const look = (body: Body | undefined): boolean => {
      if (body?.isOtherType && readsContainer(node)) this.noteError('body', otherType());
      else if (body !== undefined) this.readBody(body, node);
      return body !== undefined;
    };
    // Any other error, such as for an upload that the handler has moved, leaves the body unchecked.
    const fail = (error: unknown): boolean =>
      error instanceof ParameterError && this.noteError('body', error);
    try {
      const body = this.history.bodySoFar(this.request, this.options?.maxBodyBytes);
      return body instanceof Promise ? body.then(look, fail) : look(body);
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
