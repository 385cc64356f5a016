export { draftShapes } from './draft/draft-shapes.js';
export type { CallerCount, IssueCount, LabelCount, ReportJson, UndeclaredCount } from './format.js';
export { meterViolations, type Meter } from './meter.js';
export { reportPage } from './report-page.js';
export { mergeReports, startReport, type Report, type RunningReport } from './report.js';
