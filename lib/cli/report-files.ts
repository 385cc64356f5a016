import { readdirSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type { ReportJson } from '../report/format.js';
import { sumOf } from '../report/report.js';

function filesAt(path: string): string[] {
  if (!statSync(path).isDirectory()) return [path];
  const names = readdirSync(path).filter((name) => name.endsWith('.json'));
  if (names.length === 0) throw new Error(`${path} has no .json file`);
  return names.sort().map((name) => join(path, name));
}

/** PowerShell saves redirected text as UTF-16. */
function textIn(file: string): string {
  const bytes = readFileSync(file);
  return bytes.toString(bytes[0] === 0xff && bytes[1] === 0xfe ? 'utf16le' : 'utf8');
}

/** The sum of the reports in these files and folders. A file that is named twice counts once. */
export function sumOfFiles(paths: readonly string[]): ReportJson {
  const files = new Map(paths.flatMap(filesAt).map((file) => [realpathSync(file), file]));
  return sumOf(Array.from(files.values(), (file) => [file, textIn(file)] as const)).toJSON();
}
