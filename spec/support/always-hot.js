import { compiler } from '../../dist/engine/compile/generate.js';

// This run tests the generated code, and the one without code generation tests the plain functions.
compiler.hotAfter = 1;
