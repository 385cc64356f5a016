/** Megabytes in use after a full collection. Node needs --expose-gc for it. */
export function heapMegabytes() {
  globalThis.gc();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return (heapUsed + arrayBuffers) / 1e6;
}

/** Prints a finding, and makes the script fail if it does not hold. */
export function report(holds, text) {
  console.log(`${holds ? 'ok    ' : 'FAILED'} ${text}`);
  if (!holds) process.exitCode = 1;
}
