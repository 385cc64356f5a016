import type { Context } from '../../core/context.js';
import { ParameterError } from '../../core/issues/errors.js';
import type { PendingIssue } from '../../core/issues/pending-issue.js';
import type { Node } from '../../core/node.js';
import { declaredKeys, readsOnly } from '../../core/readers.js';
import { putOwn, type Fields } from '../../core/values.js';
import { mapNode } from '../../engine/containers/map.js';
import { queryOf } from '../../form/urlencoded.js';
import { begin, pendingAfter, resultOrSalvage, run } from '../../permit/call.js';
import { applyPolicy } from '../../policy/decide.js';
import { isObserved, noteCall } from '../../policy/observers.js';
import type { Settings } from '../../policy/settings.js';
import { warningText } from '../answer/warning-header.js';
import { pendingOfBodyError } from '../body/body-errors.js';
import type { Body } from '../body/read-body.js';
import { historyOf, type History } from './history.js';
import { PARTS, type Part, type PartNodes } from './parts.js';
import { REQUEST_OPTIONS, requestSettings, type RouterlessOptions } from './request-options.js';
import type { RequestSource } from './source.js';

const NO_FIELDS = mapNode([], false);

/** The declared headers under their declared spelling, so that no policy on undeclared keys sees the others. */
function headersFor(node: Node, request: RequestSource): Fields {
  const names = declaredKeys(node);
  if (!readsOnly(node, 'map') && names.size === 0) return request.headers();
  const headers: Fields = {};
  for (const name of names) putOwn(headers, name, request.header(name.toLowerCase()));
  return headers;
}

function beginPart(
  part: Part,
  node: Node,
  request: RequestSource,
  body: Body | undefined,
  settings: Settings,
  history: History,
): Context {
  if (part === 'body')
    return begin(body?.params, node, settings, settings.form ?? body?.form, history.declared(part));
  if (part === 'query') return begin(queryOf(request.url), node, settings, true, history.declared(part));
  if (part === 'headers')
    return begin(headersFor(node, request), node, { ...settings, unknown: 'strip' }, true);
  // The router has named these keys, so an undeclared one is not the client's doing.
  const params = { ...request.pathParams };
  return begin(params, node, settings, true, new Set(Object.keys(params)));
}

/**
 * The parts to read: the declared ones, and those in which undeclared keys are to be found. A warning
 * is no reason to consume a body, which the handler may want to stream.
 */
function partsToRead(nodes: PartNodes, { unknown }: Settings, history: History): PartNodes {
  if (unknown !== 'reject' && unknown !== 'warn') return nodes;
  return {
    ...(!history.tookWhole('query') && { query: NO_FIELDS }),
    ...(unknown === 'reject' && !history.tookWhole('body') && { body: NO_FIELDS }),
    ...nodes,
  };
}

const inPart =
  (part: Part) =>
  (pending: PendingIssue): PendingIssue => ({ ...pending, issue: { ...pending.issue, in: part } });

function labelled(settings: Settings, request: RequestSource): Settings {
  const route = settings.label === undefined ? request.route() : undefined;
  return route === undefined ? settings : { ...settings, label: `${request.method} ${route}` };
}

/** `permitRequest` for any framework. */
export async function permitParts(
  request: RequestSource,
  nodes: PartNodes,
  options: RouterlessOptions | undefined,
  knownOptions: readonly string[] = REQUEST_OPTIONS,
): Promise<Fields> {
  const settings = requestSettings(options, knownOptions);
  const history = historyOf(request);
  const parts = partsToRead(nodes, settings, history);
  const body = parts.body && (await history.body(request, options?.maxBodyBytes));

  const values: Fields = {};
  const isRefused = body instanceof ParameterError;
  // A body that cannot be read decides the status, so its issue leads the error.
  const pending = isRefused ? pendingOfBodyError(body).map(inPart('body')) : [];
  for (const part of PARTS) {
    const node = parts[part];
    if (node === undefined || (part === 'body' && isRefused)) continue;
    const context = beginPart(part, node, request, isRefused ? undefined : body, settings, history);
    const result = run(node, context);
    if (part in nodes) values[part] = resultOrSalvage(result, node, context);
    for (const one of pendingAfter(result, context)) pending.push(inPart(part)(one));
  }
  history.add(nodes);
  if (pending.length === 0 && !isObserved()) return values;

  const named = labelled(settings, request);
  noteCall(named.label);
  applyPolicy(pending, named, {
    status: isRefused ? body.status : undefined,
    onTolerated(issues) {
      if (options?.warningHeader === undefined || issues.length === 0) return;
      history.tolerated.push(...issues);
      request.setResponseHeader(options.warningHeader, warningText(history.tolerated));
    },
  });
  return values;
}
