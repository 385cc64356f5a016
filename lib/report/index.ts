export type { IssueCount, LabelCount, ReportJson } from './format.js';
export { meterViolations, type Meter } from './meter.js';
export { mergeReports, startReport, type Report, type RunningReport } from './report.js';
