import Ajv from 'ajv';
import addFormats from 'ajv-formats';
import Ajv2020 from 'ajv/dist/2020.js';

const options = { strict: true, strictTypes: false, strictRequired: false, ownProperties: true };
const [draft07, draft2020] = [new Ajv(options), new Ajv2020(options)].map((ajv) => addFormats(ajv));

/** Ajv's validator of a schema, in the draft that the schema names. */
export function compileSchema(schema) {
  const ajv = schema.$schema?.includes('2020-12') ? draft2020 : draft07;
  const validate = ajv.compile(schema);
  ajv.removeSchema(schema);
  return validate;
}
