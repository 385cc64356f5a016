import { typed } from '../core/call/boundary.js';
import { MISSING } from '../core/issues/issue-template.js';
import { fieldOf } from '../core/parser/fields.js';
import { createNode, type Node } from '../core/parser/node.js';
import { declaredKeys, mapsOf } from '../core/parser/readers.js';
import { NO_TRAITS, REQUIRED, withIfAbsent } from '../core/parser/traits.js';
import { requireKey } from '../core/text/mistakes.js';
import type { ParserLike, Permitted } from '../core/types/infer.js';
import { getOrCreate } from '../core/values/get-or-create.js';
import { type Fields, isBlank, ownValue } from '../core/values/values.js';
import { mapNode } from '../engine/containers/map.js';
import { nodeOf } from '../parsers/parser-object.js';
import { anything } from '../parsers/scalars/anything.js';
import type { PermitOptions } from '../policy/options.js';
import { configuredSettings, PERMIT_OPTIONS, type Settings, withOptions } from '../policy/settings.js';
import { begin, type Declared, run } from './call.js';
import { permitWith, underPolicy } from './permit.js';
import { shapeNode } from './shape-cache.js';

/** One request's params, for `require` and several `permit` calls. */
export interface Params<Inherited extends boolean = false> {
  /** As `permit`. The shape's keys count as declared in later calls, even if this one throws. */
  permit<S extends ParserLike, AllowNull extends boolean = Inherited>(
    shape: S,
    options?: PermitOptions<AllowNull>,
  ): Permitted<S, AllowNull>;
  /** The params under a key. An absent or `null` one is `missing`; log-only mode goes on with `{}`. */
  require(key: string): Params<Inherited>;
}

/** Takes any value but `null` and a blank, unread. It counts as a structure, since `user[name]` is meant for it. */
const REQUIRED_ROOT = createNode(
  {
    run: (value, context) =>
      value === null || (context.form && isBlank(value)) ? context.fail(MISSING, value) : value,
    kind: 'record',
    key: undefined,
    item: nodeOf(anything, 'P.anything'),
  },
  withIfAbsent(NO_TRAITS, REQUIRED),
);

/** What has been declared at one level, shared by every `require` of the same key. */
class Declarations implements Declared {
  readonly keys = new Set<string>();
  readonly nodes: Node[] = [];
  private readonly inner = new Map<string, Declarations>();

  add(node: Node): void {
    if (!this.nodes.includes(node)) this.nodes.push(node);
    for (const key of declaredKeys(node)) this.keys.add(key);
  }

  /** Those under a key, with what shapes at this level have declared inside it. */
  inside(key: string): Declarations {
    const declarations = getOrCreate(this.inner, key, () => new Declarations());
    const fields = this.nodes.flatMap(mapsOf).flatMap((map) => map.fields);
    for (const field of fields) if (field.key === key) declarations.add(field.node);
    return declarations;
  }
}

function paramsAt(
  params: unknown,
  path: readonly string[],
  declared: Declarations,
  currentSettings: () => Settings,
): Params<boolean> {
  return {
    permit(shape, options) {
      const settings = withOptions(currentSettings(), options, 'permit', PERMIT_OPTIONS);
      const node = shapeNode(shape, 'The shape given to permit');
      try {
        return typed(permitWith(params, node, settings, declared, path));
      } finally {
        declared.add(node);
      }
    },
    require(key) {
      requireKey('The key given to require', key);
      const settings: Settings = { ...currentSettings(), unknown: 'strip', allowNull: false };
      const node = mapNode([fieldOf(key, REQUIRED_ROOT)]);
      declared.add(node);
      const context = begin(params, node, settings, settings.form, declared);
      const read = underPolicy(run(node, context), node, context, settings, path);
      const inner = ownValue(typed<Fields>(read), key) ?? {};
      // What is inside a form is a form, though it is an ordinary object by now.
      const form = context.form || settings.form;
      return paramsAt(inner, [...path, key], declared.inside(key), () => ({ ...currentSettings(), form }));
    },
  };
}

/** Wraps one request's params for `require` and several `permit` calls. The options hold for all of them. */
export function parameters<AllowNull extends boolean = false>(
  params: unknown,
  options?: PermitOptions<AllowNull>,
): Params<AllowNull> {
  const currentSettings = (): Settings =>
    withOptions(configuredSettings(), options, 'parameters', PERMIT_OPTIONS);
  // A mistake in the options shows here, not at the first use.
  currentSettings();
  return typed(paramsAt(params, [], new Declarations(), currentSettings));
}
