import { typed } from '../../core/call/boundary.js';
import { Context, FAILED, type Mode, PLAIN_MODE } from '../../core/call/context.js';
import { ParameterError } from '../../core/issues/errors.js';
import { notAllowed, wrongType } from '../../core/issues/issue-template.js';
import { leaf, under } from '../../core/issues/parse-failure.js';
import { templateOfThrown } from '../../core/issues/thrown.js';
import type { Node } from '../../core/parser/node.js';
import { keepingSecrets } from '../../core/secrets/secrecy.js';
import { alternatives, printable } from '../../core/text/text.js';
import { isBlob, isPlainObject } from '../../core/values/values.js';
import { wireOf } from '../../encode/encode.js';
import { holdsShadow, keepingNextSecrets, nextShapeOf } from '../../engine/shadow.js';
import { UNNAMED } from '../../form/uploads.js';
import { Counted } from '../../policy/counted.js';
import { isObserved, noteCall, shielded } from '../../policy/observers.js';
import { outline } from '../../policy/preview.js';
import type { Settings } from '../../policy/settings.js';
import type { Target } from '../../encode/writing.js';
import { holdsInnerFile, takes, takesOnly } from '../body/body-kind.js';
import type { Endpoint } from '../endpoints/endpoint.js';
import { answerFor, type Answers, DeclaredAnswer } from '../endpoints/statuses.js';
import { labelled } from '../request/permit-request.js';
import { callerOf, lastingSettings, REQUEST_OPTIONS } from '../request/request-options.js';
import type { RequestSource } from '../request/source.js';
import { splitHeaders, withDeclaredHeaders } from './declared-headers.js';
import { judgeMisfit, type Misfit } from './misfit.js';
import { isStream, type Outgoing, outgoingOf } from './outgoing.js';
import { type HeaderLines, headerLinesOf } from './returned-headers.js';
import { fileAnswer, isIterable, itemsAnswer, typeDeclaredBy } from './streams.js';

/** Encodes what a handler has returned, and applies the policy. It waits only for the bytes of a file. */
export type Answerer = (returned: unknown, request: RequestSource) => Outgoing | Promise<Outgoing>;

// `unknown` and `allowNull` say what clients may send, and have no say in what leaves the server.
const LENIENT_MODE: Mode = { ...PLAIN_MODE, lenient: true };
const HAS_NO_BODY = wrongType('body', 'absent, since its status is declared as null');
const MAX_ERROR_LENGTH = 2000;

const isStatus = (status: unknown): status is number =>
  typeof status === 'number' && Number.isInteger(status) && status >= 200 && status <= 599;

function misfitOfNext(node: Node, body: unknown, target: Target): Misfit | undefined {
  const [next, context] = [nextShapeOf(node), new Context(PLAIN_MODE, false)];
  try {
    if (wireOf(next, body, target, context) !== FAILED) return undefined;
  } catch (error) {
    context.fail(templateOfThrown(error), undefined);
  }
  return { failure: keepingSecrets(context.failure, [node]), node: next, body, isShadow: true };
}

/** One answer on its way out. */
class Answering {
  private counted: Counted | undefined;

  constructor(
    private readonly endpoint: Endpoint,
    private readonly owner: string,
    private readonly request: RequestSource,
    private readonly settings: Settings,
  ) {}

  private get labelled(): Settings {
    return labelled(this.settings, this.request, this.endpoint.url, ' response');
  }

  /** The answer counts once, however many of its parts are reported. */
  report(misfit?: Misfit): void {
    if (misfit === undefined && (this.counted !== undefined || !isObserved())) return;
    const settings = this.labelled;
    if (this.counted === undefined) noteCall(settings.label);
    this.counted ??= new Counted(settings.label);
    if (misfit === undefined) return;
    const caller = callerOf(this.request, this.endpoint.options);
    judgeMisfit(misfit, this.owner, { ...settings, caller }, this.counted);
  }

  /** The wire of a value, or as much of it as the policy lets pass. */
  private wire(node: Node, value: unknown, target: Target): unknown {
    const context = new Context(this.settings.lenient ? LENIENT_MODE : PLAIN_MODE, false);
    let wire: unknown;
    try {
      wire = wireOf(node, value, target, context);
    } catch (error) {
      // A getter or a callback has thrown. Whatever it has called, the client is not at fault.
      throw error instanceof ParameterError
        ? new Error(`Invalid answer of ${this.owner}`, { cause: error })
        : error;
    }
    if (wire === FAILED)
      this.report({ failure: keepingNextSecrets(context.failure, node), node, body: value });
    else if (holdsShadow(node)) this.report(misfitOfNext(node, value, target));
    return wire === FAILED ? context.failure.salvage : wire;
  }

  headers(given: unknown, node: Node | undefined): HeaderLines | undefined {
    if (node === undefined) return given === undefined ? undefined : headerLinesOf(given, this.owner);
    const [values, others] = splitHeaders(node, given);
    return withDeclaredHeaders(
      headerLinesOf(others, this.owner),
      node,
      this.wire(node, values, 'query'),
      this.owner,
    );
  }

  outgoing(
    status: number,
    headers: HeaderLines | undefined,
    { node, isStream: hasItems }: DeclaredAnswer,
    body: unknown,
  ): Outgoing | Promise<Outgoing> {
    const isHead = this.endpoint.method === 'HEAD';
    if (node === undefined || (isHead && (body ?? undefined) === undefined)) {
      if (body !== undefined && body !== null) this.report({ failure: leaf(HAS_NO_BODY, body) });
      return outgoingOf(status, headers, node, undefined, isHead);
    }
    const mayBeFile = takes(node).has('file');
    if (hasItems || (mayBeFile && isStream(body)))
      return this.streamed(status, headers, node, hasItems, body);
    const isFile = mayBeFile && (isBlob(body) || takesOnly(node, 'file'));
    return outgoingOf(status, headers, node, this.wire(node, body, isFile ? 'form' : 'json'), isHead);
  }

  private async streamed(
    status: number,
    headers: HeaderLines | undefined,
    node: Node,
    hasItems: boolean,
    body: unknown,
  ): Promise<Outgoing> {
    const { request, owner, labelled: settings } = this;
    // The answer has begun, so no error handler of the framework can have it.
    const onError = (error: unknown): void => {
      const told = printable(
        error instanceof Error ? (error.stack ?? error.message) : outline(error),
        MAX_ERROR_LENGTH,
      );
      shielded(() => settings.logger.warn(`stronger-params: the stream of ${owner} broke off: ${told}`));
    };
    if (!isIterable(body))
      throw new TypeError(`The handler of ${owner} must give an async iterable as its body`);
    const answer = hasItems
      ? itemsAnswer(body, (item) => this.wire(node, item, 'json'), request.header('accept'), onError, headers)
      : await fileAnswer(typed(body), this.typeOfFile(node, headers), onError, headers);
    if (request.method !== 'HEAD') return { status, ...answer };
    if (isStream(answer.body)) await answer.body.cancel();
    return { status, ...answer, body: undefined };
  }

  /** Of a file that is streamed, only the type can be checked. */
  private typeOfFile(node: Node, headers: HeaderLines | undefined): string {
    const type = headers?.get('content-type')?.at(-1) ?? typeDeclaredBy(node);
    const [empty, context] = [new File([''], UNNAMED, { type }), new Context(PLAIN_MODE, false)];
    if (node.run(empty, context) === FAILED && context.failure.template?.code === 'mediaType')
      this.report({ failure: context.failure, node, body: empty });
    return type;
  }
}

const NO_BODY = new DeclaredAnswer(undefined);

export function answererOf(endpoint: Endpoint, answers: Answers): Answerer {
  const owner = `${endpoint.method} ${endpoint.url}`;
  for (const [status, { node, isStream: hasItems }] of answers) {
    if (node !== undefined && (holdsInnerFile(node) || (hasItems && takes(node).has('file'))))
      throw new TypeError(`The answer ${status} of ${owner} has a file inside, which JSON cannot hold`);
  }
  const settingsNow = lastingSettings(endpoint.options, REQUEST_OPTIONS);
  const statuses = alternatives([...answers.keys()]) || 'one that the endpoint declares';

  return (returned, request) => {
    if (!isPlainObject(returned) || !isStatus(returned.status))
      throw new TypeError(
        `The handler of ${owner} must return { status, body }, with the status ${statuses}`,
      );
    const { status, body } = returned;
    const declared = answerFor(answers, status);
    const answering = new Answering(endpoint, owner, request, settingsNow());
    const headers = answering.headers(returned.headers, declared?.headers);
    if (declared === undefined)
      answering.report({
        failure: under(['status'], leaf(notAllowed('status', `${statuses}, and is ${status}`), status)),
      });
    answering.report();
    return answering.outgoing(status, headers, declared ?? NO_BODY, declared && body);
  };
}
