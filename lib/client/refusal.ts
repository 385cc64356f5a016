import { parameterError, type ParameterError } from '../core/issues/errors.js';
import { asIssues, MAX_ISSUES, withFacts, type Issue, type IssueKind } from '../core/issues/issue.js';
import type { Node } from '../core/parser/node.js';
import {
  declaredKeys,
  fieldsAmong,
  isContainer,
  isSequence,
  itemsAmong,
  stagesOf,
} from '../core/parser/readers.js';
import { cut } from '../core/text/text.js';
import { isArray, isMap } from '../core/values/values.js';
import { PARTS, type PartNodes } from '../http/request/parts.js';

const MAX_TEXT = 1000;
// An issue whose code is no kind has passed the client's own check of its type, so it is 'incorrect'.
const KINDS: readonly IssueKind[] = ['invalid', 'missing', 'unrecognized', 'limit', 'malformed'];

/** A path of the client's keys as text, with our names. Only the shape can tell an index from a key, and a key's own slash from a step. */
function pathIn(text: string, root: Node | undefined): Issue['path'] {
  const path: (string | number)[] = [];
  let nodes = root === undefined ? [] : [root];
  for (let rest = text === '' ? '' : `${text}/`; rest !== '';) {
    const stages = stagesOf(nodes);
    const fields = fieldsAmong(stages).filter(({ key }) => rest.startsWith(`${key}/`));
    let key = rest.slice(0, rest.indexOf('/'));
    const isIndex = /^\d{1,15}$/.test(key) && (stages.length === 0 || stages.some(isSequence));
    const [field] = fields.sort((one, other) => other.key.length - one.key.length);
    if (field !== undefined) {
      key = field.key;
      nodes = fields.filter((one) => one.key === key).map(({ node }) => node);
    } else {
      nodes = itemsAmong(stages, isIndex ? Number(key) : undefined);
      // Nothing lies below a plain value of a record.
      if (!isIndex && nodes.length > 0 && !stagesOf(nodes).some(isContainer)) key = rest.slice(0, -1);
    }
    path.push(field?.name ?? (isIndex ? Number(key) : key));
    rest = rest.slice(key.length + 1);
  }
  return path;
}

function issueIn(entry: unknown, parts: PartNodes): Issue | undefined {
  if (!isMap(entry)) return undefined;
  const { path, message, code } = entry;
  if (typeof path !== 'string' || typeof message !== 'string' || typeof code !== 'string') return undefined;
  const part = PARTS.find((one) => one === entry.in);
  // An error that the handler has made itself need not name a part.
  const declares = (node: Node | undefined): boolean =>
    node !== undefined && declaredKeys(node).has(path.split('/', 1).join());
  return withFacts({
    kind: KINDS.find((kind) => kind === code) ?? 'incorrect',
    code: cut(code, MAX_TEXT),
    path: pathIn(
      cut(path, MAX_TEXT),
      part ? parts[part] : [parts.body, ...Object.values(parts)].find(declares),
    ),
    // The message of an error ends up in log lines.
    message: cut(message, MAX_TEXT).replace(/[\p{Cc}\p{Zl}\p{Zp}]/gu, ' '),
    ...(part && { in: part }),
  });
}

/** The error that the server has answered with, if the body has our default or problem format. */
export function refusalIn(body: unknown, status: number, parts: PartNodes): ParameterError | undefined {
  if (!isMap(body) || (body.status !== 'fail' && body.status !== status) || !isArray(body.errors))
    return undefined;
  const issues = body.errors.slice(0, MAX_ISSUES).map((entry) => issueIn(entry, parts));
  const isOurs = issues.length > 0 && issues.every((issue) => issue !== undefined);
  return isOurs ? parameterError(asIssues(issues), status) : undefined;
}
