import type { Finding } from '../core/findings.js';
import type { Node } from '../core/node.js';
import { declaredKeys, readsOnly } from '../core/readers.js';
import { putOwn, type Fields } from '../core/values.js';
import { queryOf } from '../form/urlencoded.js';
import { mapNode } from '../parsers/map.js';
import { isObserved, noteCall } from '../permit/observers.js';
import { judge } from '../permit/policy.js';
import { begin, readingOf, run, type Declared, type Reading } from '../permit/read.js';
import type { Settings } from '../permit/settings.js';
import type { Body } from './body/read.js';
import { BodyRefusal } from './body/refusal.js';
import { historyOf, type History } from './history.js';
import { requestSettings, REQUEST_OPTIONS, type RouterlessOptions } from './options.js';
import { PARTS, type Part, type PartNodes } from './shapes.js';
import type { RequestSource } from './source.js';
import { warningText } from './warning-header.js';

const NO_FIELDS = mapNode([], false);

/** The declared headers under their declared spelling, so that no policy on undeclared keys sees the others. */
function headersFor(node: Node, request: RequestSource): Fields {
  const names = declaredKeys(node);
  if (!readsOnly(node, 'map') && names.size === 0) return request.headers();
  const headers: Fields = {};
  for (const name of names) putOwn(headers, name, request.header(name.toLowerCase()));
  return headers;
}

function readPart(
  params: unknown,
  node: Node,
  settings: Settings,
  form: boolean,
  declared: Declared,
): Reading {
  const context = begin(params, node, settings, form, declared);
  return readingOf(run(node, context), node, context);
}

function readUrlOrHeaders(
  part: Exclude<Part, 'body'>,
  node: Node,
  request: RequestSource,
  settings: Settings,
  history: History,
): Reading {
  if (part === 'query') return readPart(queryOf(request.url), node, settings, true, history.declared(part));
  if (part === 'headers')
    return readPart(headersFor(node, request), node, { ...settings, unknown: 'strip' }, true, undefined);
  // The router has named these keys, so an undeclared one is not the client's doing.
  const params = { ...request.pathParams };
  return readPart(params, node, settings, true, new Set(Object.keys(params)));
}

function readBodyPart(body: Body | BodyRefusal, node: Node, settings: Settings, history: History): Reading {
  if (body instanceof BodyRefusal) return { value: undefined, findings: body.findings(), stripped: [] };
  return readPart(body.params, node, settings, settings.form ?? body.form, history.declared('body'));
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
  (finding: Finding): Finding => ({ ...finding, issue: { ...finding.issue, in: part } });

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
  const findings: Finding[] = [];
  const stripped: Finding[] = [];
  for (const part of PARTS) {
    const node = parts[part];
    if (node === undefined) continue;
    const reading =
      part === 'body'
        ? body && readBodyPart(body, node, settings, history)
        : readUrlOrHeaders(part, node, request, settings, history);
    if (reading === undefined) continue;
    if (part in nodes) values[part] = reading.value;
    // A body that cannot be read decides the status, so its issue leads the error.
    const position = part === 'body' && body instanceof BodyRefusal ? 0 : findings.length;
    findings.splice(position, 0, ...reading.findings.map(inPart(part)));
    stripped.push(...reading.stripped.map(inPart(part)));
  }
  history.add(nodes);
  if (findings.length + stripped.length === 0 && !isObserved()) return values;

  const named = labelled(settings, request);
  noteCall(named.label);
  const { error, tolerated } = judge(
    { findings, stripped },
    named,
    body instanceof BodyRefusal ? body.status : undefined,
  );
  if (options?.warningHeader !== undefined && tolerated.length > 0) {
    history.tolerated.push(...tolerated);
    request.setResponseHeader(options.warningHeader, warningText(history.tolerated));
  }
  if (error !== undefined) throw error;
  return values;
}
