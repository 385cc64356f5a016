import { Context, FAILED, type Mode, PLAIN_MODE } from '../../core/call/context.js';
import { ParameterError } from '../../core/issues/errors.js';
import { notAllowed, wrongType } from '../../core/issues/issue-template.js';
import { leaf, under } from '../../core/issues/parse-failure.js';
import { templateOfThrown } from '../../core/issues/thrown.js';
import type { Node } from '../../core/parser/node.js';
import { keepingSecrets } from '../../core/secrets/secrecy.js';
import { alternatives } from '../../core/text/text.js';
import { isBlob, isPlainObject } from '../../core/values/values.js';
import { wireOf } from '../../encode/encode.js';
import { holdsShadow, keepingNextSecrets, nextShapeOf } from '../../engine/shadow.js';
import { isObserved, noteCall } from '../../policy/observers.js';
import type { Settings } from '../../policy/settings.js';
import { holdsInnerFile, takes, takesOnly } from '../body/body-kind.js';
import { type Endpoint, routeOf } from '../endpoints/endpoint.js';
import { labelled } from '../request/permit-request.js';
import { callerOf, lastingSettings, REQUEST_OPTIONS } from '../request/request-options.js';
import type { RequestSource } from '../request/source.js';
import { judgeMisfit, type Misfit } from './misfit.js';
import { type Outgoing, outgoingOf } from './outgoing.js';
import { headerLinesOf } from './returned-headers.js';

/** Encodes what a handler has returned, and applies the policy. It waits only for the bytes of a file. */
export type Answerer = (returned: unknown, request: RequestSource) => Outgoing | Promise<Outgoing>;

// `unknown` and `allowNull` say what clients may send, and have no say in what leaves the server.
const LENIENT_MODE: Mode = { ...PLAIN_MODE, lenient: true };

const HAS_NO_BODY = wrongType('body', 'absent, since its status is declared as null');

const isStatus = (status: unknown): status is number =>
  typeof status === 'number' && Number.isInteger(status) && status >= 200 && status <= 599;

function written(node: Node, body: unknown, context: Context): unknown {
  const isFile = takes(node).has('file') && (isBlob(body) || takesOnly(node, 'file'));
  return wireOf(node, body, isFile ? 'form' : 'json', context);
}

function misfitOfNext(node: Node, body: unknown): Misfit | undefined {
  const [next, context] = [nextShapeOf(node), new Context(PLAIN_MODE, false)];
  try {
    if (written(next, body, context) !== FAILED) return undefined;
  } catch (error) {
    context.fail(templateOfThrown(error), undefined);
  }
  return { failure: keepingSecrets(context.failure, [node]), node: next, body, isShadow: true };
}

function wireFor(node: Node, body: unknown, context: Context, owner: string): unknown {
  try {
    return written(node, body, context);
  } catch (error) {
    // A getter or a callback has thrown. Whatever it has called, the client is not at fault.
    throw error instanceof ParameterError ? new Error(`Invalid answer of ${owner}`, { cause: error }) : error;
  }
}

/** `undefined` for an endpoint without `returns`, whose handler answers in its framework's own way. */
export function answererOf(declared: Endpoint): Answerer | undefined {
  const { returns } = routeOf(declared, 'The endpoint');
  if (returns === undefined) return undefined;
  const owner = `${declared.method} ${declared.url}`;
  for (const [status, node] of returns) {
    if (node !== undefined && holdsInnerFile(node))
      throw new TypeError(`The answer ${status} of ${owner} has a file inside, which JSON cannot hold`);
  }
  const settingsNow = lastingSettings(declared.options, REQUEST_OPTIONS);
  const statuses = alternatives([...returns.keys()].map(String));

  function report(misfit: Misfit | undefined, settings: Settings, request: RequestSource): void {
    const own = labelled(settings, request, declared.url, ' response');
    noteCall(own.label);
    if (misfit !== undefined)
      judgeMisfit(misfit, owner, { ...own, caller: callerOf(request, declared.options) });
  }

  return (returned, request) => {
    if (!isPlainObject(returned) || !isStatus(returned.status))
      throw new TypeError(
        `The handler of ${owner} must return { status, body }, with the status ${statuses}`,
      );
    const { status, body } = returned;
    const headers = returned.headers === undefined ? undefined : headerLinesOf(returned.headers, owner);
    const [settings, node] = [settingsNow(), returns.get(status)];
    let wire: unknown;
    let misfit: Misfit | undefined;
    if (node !== undefined) {
      const context = new Context(settings.lenient ? LENIENT_MODE : PLAIN_MODE, false);
      wire = wireFor(node, body, context, owner);
      if (wire === FAILED)
        [wire, misfit] = [
          context.failure.salvage,
          { failure: keepingNextSecrets(context.failure, node), node, body },
        ];
      else if (holdsShadow(node)) misfit = misfitOfNext(node, body);
    } else if (!returns.has(status)) {
      const undeclared = notAllowed('status', `${statuses}, and is ${status}`);
      misfit = { failure: under(['status'], leaf(undeclared, status)) };
    } else if (body !== undefined && body !== null) misfit = { failure: leaf(HAS_NO_BODY, body) };
    if (misfit !== undefined || isObserved()) report(misfit, settings, request);
    return outgoingOf(status, headers, node, wire, declared.method === 'HEAD');
  };
}
