// Times one subject on one workload: node measure.js <subject> <workload> [plain]
import { nanosecondsOf } from './timing.js';
import { WORKLOADS } from './workloads.js';

const [subject, name] = process.argv.slice(2);
const create = (await import(`./subjects/${subject}.js`))[name];
const nanoseconds = create && nanosecondsOf(create(), WORKLOADS[name]());
console.log(JSON.stringify(nanoseconds ?? null));
