import { twinOf, type Context } from '../../core/context.js';
import { digitsFor } from '../../core/json/digits-for.js';
import type { Node } from '../../core/node.js';
import { FormPairs } from '../../form/pairs.js';
import { begin, withKeys, type Declared } from '../../permit/call.js';
import type { Settings } from '../../policy/settings.js';
import type { Body } from '../body/read-body.js';
import { CHARSET_FIELD } from '../body/text-formats.js';
import { withAllEdits } from './edits.js';

// The field has told us the charset, so it need not be declared.
const CHARSET = withKeys(undefined, [CHARSET_FIELD]);

export function beginBody(
  body: Body,
  node: Node,
  settings: Settings,
  earlier: Declared | undefined,
): Context {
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
  if (!body.form && typeof original === 'string') context.digits = twinOf(params, digitsFor(node, original));
  return context;
}
