import { compiler } from '../../dist/engine/compile/for-specs.js';

// This run tests the generated code, and the one without code generation tests the plain functions.
compiler.hotAfter = 1;
