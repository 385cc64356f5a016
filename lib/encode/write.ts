import { FAILED, type Run } from '../core/call/context.js';
import type { Definition } from '../core/parser/definition.js';
import { withTraitsApplied, type Node } from '../core/parser/node.js';
import { getOrCreate } from '../core/values/get-or-create.js';
import { holdsForm, runAsForm } from '../form/as-form.js';
import { ANY_SPELLING } from './compare.js';
import { foreignWriter } from './foreign.js';
import { arrayWriter, tupleWriter } from './items.js';
import { lazyWriter } from './lazy.js';
import { mapWriter, recordWriter } from './maps.js';
import { orWriter } from './or.js';
import { beforeCheck, checkWriter } from './passed-on.js';
import { scalarWriter } from './scalar.js';
import { joinWriter, judged, pipeWriter, transformWriter } from './steps.js';
import { taggedWriter } from './tagged.js';
import { failKeeping, READS_BACK_OTHERWISE, writtenFor } from './writing.js';

function jsonWriter(write: Run): Run {
  return (value, context) => {
    const wire = writtenFor('json', write, value, context);
    // JSON text has no raw line break or lone surrogate, so it arrives as it is.
    const text = (json: unknown): string | undefined => JSON.stringify(json);
    if (wire === FAILED) return failKeeping(text(context.failure.salvage), context);
    return text(wire) ?? failKeeping(undefined, context, READS_BACK_OTHERWISE, value);
  };
}

/** Joined or tagged maps all write a form if one of them is a `P.form`. */
const inFormOf = (node: Node, write: Run): Run =>
  holdsForm(node) ? (value, context) => runAsForm(write, value, context) : write;

function writerOfKind(definition: Definition, node: Node): Run {
  switch (definition.kind) {
    case undefined:
    case 'enum':
      if (definition.narrow) return checkWriter(node, definition);
      return definition.foreign ? foreignWriter(definition) : scalarWriter(definition);
    case 'json':
      return jsonWriter(writerOf(definition.inner));
    case 'map':
      return mapWriter(definition, node, writerOf);
    case 'record':
      return recordWriter(definition, node, writerOf);
    case 'array':
      return arrayWriter(definition, node, writerOf);
    case 'tuple':
      return tupleWriter(definition, node, writerOf);
    case 'or':
      return orWriter(node, definition.branches, writerOf);
    case 'tagged':
      return inFormOf(node, taggedWriter(definition, node, writerOf));
    case 'join':
      return inFormOf(node, joinWriter(node, definition, writerOf));
    case 'pipe':
      return judged(node, pipeWriter(node, definition, writerOf), ANY_SPELLING);
    case 'checked':
      return judged(node, beforeCheck(definition, node, writerOf(definition.inner)));
    case 'refine':
      return judged(node, writerOf(definition.inner));
    case 'nullable':
    case 'optional': {
      const [write, extra] = [writerOf(definition.inner), definition.kind === 'nullable' ? null : undefined];
      return (value, context, name) => {
        const wire = value === extra ? value : write(value, context, name);
        return wire === extra && value !== extra
          ? failKeeping(wire, context, READS_BACK_OTHERWISE, value)
          : wire;
      };
    }
    case 'transform':
      return transformWriter(node, definition, writerOf);
    case 'lazy':
      return lazyWriter(definition.target, writerOf);
  }
}

const writers = new WeakMap<Node, Run>();

/** The function that writes a parser's values. */
export function writerOf(node: Node): Run {
  return getOrCreate(writers, node, () => {
    const write = writerOfKind(node.definition, node);
    return node.run === node.definition.run ? write : withTraitsApplied(node, write);
  });
}
