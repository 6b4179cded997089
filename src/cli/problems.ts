import { plural } from '../api/plural.ts';
import { isError } from '../api/problem.ts';
import type { FileProblem, ManifestSet } from '../engine/manifests.ts';
import { painterFor, printable, tell, type Paint } from './terminal.ts';

const EXCERPT_WIDTH = 120;

/** Adds files and lines, and sorts as a reader would go through them: errors first. */
export async function locateProblems(problems: FileProblem[], files: ManifestSet | undefined): Promise<FileProblem[]> {
  if (!files || problems.length === 0) return problems;
  const locator = new (await import('../engine/locator.ts')).Locator(files);
  const byName = (a = '', b = ''): number => (a < b ? -1 : Number(a > b));
  return problems
    .map((problem) => locator.problem(problem))
    .sort((a, b) => Number(isError(b)) - Number(isError(a)) || byName(a.file, b.file) || (a.line ?? 0) - (b.line ?? 0));
}

/** For commands whose result is something else. */
export async function tellProblems(problems: FileProblem[], files: ManifestSet | undefined): Promise<void> {
  if (problems.length === 0) return;
  process.stderr.write(problemsAsText(await locateProblems(problems, files), files, painterFor(process.stderr)));
  tellIfProfilesAreMissing(problems, files);
}

/** The engine words these as a cluster must, where a missing profile looks like one that refuses. */
export function tellIfProfilesAreMissing(problems: FileProblem[], files: ManifestSet | undefined): void {
  if (!files || files.manifests.some(({ kind }) => kind === 'EnvironmentProfile')) return;
  if (problems.some(({ code }) => ['TargetNotAllowed', 'NoEnvironment', 'UnknownEnvironment'].includes(code)))
    tell("The input holds no EnvironmentProfile. Add the profiles' file or folder with another -f.");
}

export function summarize(problems: FileProblem[]): string {
  const errors = problems.filter(isError).length;
  return problems.length === 0
    ? 'no problems'
    : `${plural(errors, 'error')}, ${plural(problems.length - errors, 'warning')}`;
}

function scopeOf({ environment, namespace }: FileProblem): string {
  const parts = [environment && `environment ${environment}`, namespace && `namespace ${namespace}`].filter(Boolean);
  return parts.length > 0 ? ` (${parts.join(', ')})` : '';
}

export function problemsAsText(problems: FileProblem[], files: ManifestSet | undefined, paint: Paint): string {
  const lines = new Map<string | undefined, (string | undefined)[]>();
  return problems
    .map((problem) => {
      const { file, line, column = 1 } = problem;
      const colour = isError(problem) ? 'red' : 'yellow';
      const where = [file, line, line && column].filter(Boolean).join(':');
      const label = paint(colour, `${problem.severity.toLowerCase()} ${problem.code}`);
      const heading = `${where && `${paint('bold', printable(where))}: `}${label}: ${printable(problem.message + scopeOf(problem))}\n`;
      if (!lines.has(file)) lines.set(file, quotableLines(files?.files.find(({ name }) => name === file)?.text ?? ''));
      const source = line === undefined ? undefined : lines.get(file)?.[line - 1];
      if (!source) return `${heading}\n`;
      const [text, marker] = excerpt(source, column);
      const gutter = (number: string): string => paint('dim', `${number.padStart(5)} |`);
      return `${heading}${gutter(String(line))} ${text}\n${gutter('')} ${paint(colour, marker)}\n\n`;
    })
    .join('');
}

/** A file's lines, without those of any document that may hold a Secret's data. Broken YAML must pass through too. */
function quotableLines(text: string): (string | undefined)[] {
  return text.split(/\n(?=---)/).flatMap((document) => {
    const isOurs =
      /^kind: *(?:ConfigLayer|EnvironmentProfile)/m.test(document) && !/^kind: *["']?Secret/m.test(document);
    const isSecret = /\bkind["']?\s*:\s*["']?Secret/.test(document) && !isOurs;
    return document.split('\n').map((line) => (isSecret ? undefined : line));
  });
}

function excerpt(line: string, column: number): [text: string, marker: string] {
  const start = column > EXCERPT_WIDTH - 20 ? column - 40 : 0;
  const show = (text: string): string => printable(text.replaceAll('\t', ' '));
  const before = (start > 0 ? '...' : '') + show(line.slice(start, column - 1));
  const rest = show(line.slice(column - 1, start + EXCERPT_WIDTH));
  const token = /^(?:"[^"]*"|'[^']*'|[^\s:,\]}]+)/.exec(rest)?.[0] ?? ' ';
  const more = line.length > start + EXCERPT_WIDTH ? '...' : '';
  return [before + rest + more, ' '.repeat([...before].length) + '^'.repeat(token.length)];
}

export function problemsAsJson(problems: FileProblem[]): string {
  const entries = problems.map(
    ({ code, severity, message, path, origin, environment, namespace, file, line, column }) => ({
      code,
      severity,
      message,
      path,
      origin,
      environment,
      namespace,
      file,
      line,
      column,
    }),
  );
  return `${JSON.stringify({ problems: entries }, null, 2)}\n`;
}

/** GitHub Actions' workflow commands, which show as annotations on a pull request. */
export function problemsAsAnnotations(problems: FileProblem[]): string {
  const escape = (text: string, special: RegExp): string => text.replace(special, encodeURIComponent);
  return problems
    .map((problem) => {
      const properties = Object.entries({
        file: problem.file,
        line: problem.line,
        col: problem.column,
        title: problem.code,
      })
        .filter(([, value]) => value !== undefined)
        .map(([name, value]) => `${name}=${escape(String(value), /[%\r\n:,]/g)}`);
      const message = printable(escape(problem.message + scopeOf(problem), /[%\r\n]/g));
      return `::${problem.severity.toLowerCase()} ${properties.join(',')}::${message}\n`;
    })
    .join('');
}
