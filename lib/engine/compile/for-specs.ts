// An entry of the build that the package does not export. With it, the specs set when code is generated.
export { compiler } from './generate.js';
