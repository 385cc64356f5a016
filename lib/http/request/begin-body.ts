import { matchingDigits, type Context } from '../../core/call/context.js';
import { digitsFor } from '../../core/json/digits-for.js';
import { JSON_BODY } from '../../core/json/json-body.js';
import { textForDigits } from '../../core/json/long-numbers.js';
import type { Node } from '../../core/parser/node.js';
import { isBytes } from '../../core/values/values.js';
import { JSON_PARTS } from '../../form/json-parts.js';
import { FormPairs } from '../../form/pairs.js';
import { begin, withKeys, type Declared } from '../../permit/call.js';
import type { Settings } from '../../policy/settings.js';
import { takesOnly } from '../body/body-kind.js';
import type { Body } from '../body/body.js';
import { CHARSET_FIELD } from '../body/text-formats.js';
import { withAllEdits } from './edits.js';

// The field has told us the charset, so it need not be declared.
const CHARSET = withKeys(undefined, [CHARSET_FIELD]);

function beginValues(body: Body, node: Node, settings: Settings, earlier: Declared | undefined): Context {
  const { params, edits, original } = body;
  if (params instanceof FormPairs) {
    const pairs = edits === undefined ? params : withAllEdits(params, edits, node);
    return begin(
      pairs,
      node,
      settings,
      settings.form ?? true,
      earlier === undefined ? CHARSET : withKeys(earlier, [CHARSET_FIELD]),
    );
  }
  const context = begin(params, node, settings, settings.form ?? body.form, earlier);
  if (!body.form && typeof original === 'string')
    context.digits = matchingDigits(params, digitsFor(node, original));
  return context;
}

/** Text stays text for `P.json`, so JSON that a client has put in a JSON string is read too. */
const isParsedJson = ({ params, form }: Body): boolean =>
  !form && params !== undefined && typeof params !== 'string' && !isBytes(params);

export function beginBody(
  body: Body,
  node: Node,
  settings: Settings,
  earlier: Declared | undefined,
): Context {
  const context = beginValues(body, node, settings, earlier);
  if (body.isMultipart) JSON_PARTS.of(context);
  else if (takesOnly(node, 'json text') && isParsedJson(body))
    JSON_BODY.of(context).text = typeof body.original === 'string' ? textForDigits(body.original) : undefined;
  return context;
}
