export { fromCodec, toCodec } from './interop/codecs.js';
