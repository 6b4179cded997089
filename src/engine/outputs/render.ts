import { Buffer } from 'node:buffer';
import type { DataKind, EnvSpec, StringMap } from '../../api/types.ts';
import { formatPath } from '../../formats/path.ts';
import { LIMITS } from '../limits.ts';
import { clip, HIDDEN_KEY, valuePath, type Origin } from '../origin.ts';
import { describeMissing } from '../values/lookup.ts';
import type { Scope } from '../values/scope.ts';
import { holdsUnknown, sizeOf, UNKNOWN_TEXT, type MapValue, type Value } from '../values/value.ts';
import type { CompiledOutput, Part } from './compile.ts';
import { renderFile } from './files.ts';
import { DATA_KEY, LABEL_VALUE, OBJECT_NAME, publicText, renderMetadata } from './metadata.ts';
import { SECRET_TYPES } from './secret-types.ts';
import { secretsIn, selectValue } from './select.ts';
import { UnwritableValue } from './unwritable.ts';
import { flattenVariables } from './variables.ts';

export interface RenderedObject {
  kind: DataKind;
  namespace: string;
  name: string;
  type: string | undefined;
  /** The user's only. `toManifest` adds Laminate's own. */
  labels: StringMap;
  annotations: StringMap;
  /** Sorted by key. */
  data: Map<string, string | Uint8Array>;
  restart: boolean;
  /** Some of its data waits for a source that is not at hand. Never true in the operator. */
  incomplete: boolean;
}

export interface OutputInputs {
  scope: Scope;
  /** The values without private keys. */
  values: MapValue;
  namespace: string;
  profileLabels: StringMap;
}

/** Builds one object, reporting every problem on the way. */
export class OutputRenderer {
  private readonly output: CompiledOutput;
  private readonly inputs: OutputInputs;
  private readonly scope: Scope;
  private readonly data = new Map<string, string | Uint8Array>();
  private incomplete = false;
  private bytes = 0;

  constructor(output: CompiledOutput, inputs: OutputInputs) {
    this.output = output;
    this.inputs = inputs;
    this.scope = inputs.scope;
  }

  render(): RenderedObject {
    const { output, scope, inputs } = this;
    const problemsBefore = scope.run.report.problems.length;
    for (const file of output.files) {
      const [name, value] = [publicText(file.name, scope, DATA_KEY), this.valueFor(file)];
      try {
        if (value) this.add(name, renderFile(value, file.from, name, file.spec), file.origin);
      } catch (error) {
        if (!(error instanceof UnwritableValue)) throw error;
        if (name !== UNKNOWN_TEXT) this.refuse(error, file.origin);
      }
    }
    if (output.env) this.addVariables(output.env);
    const object: RenderedObject = {
      kind: output.spec.kind,
      namespace: inputs.namespace,
      name: publicText(output.name, scope, OBJECT_NAME),
      type: output.type,
      labels: { ...renderMetadata(output.labels, scope, LABEL_VALUE), ...inputs.profileLabels },
      annotations: renderMetadata(output.annotations, scope),
      data: new Map([...this.data].sort(([a], [b]) => (a < b ? -1 : 1))),
      restart: output.spec.restart === true,
      incomplete: this.incomplete,
    };
    if (scope.run.report.problems.length === problemsBefore) this.checkWhole(object);
    return object;
  }

  private valueFor({ from, origin }: Part<unknown>): Value | undefined {
    const { run } = this.scope;
    const path = ['self', ...from];
    const found = from.length === 0 ? this.inputs.values : this.scope.lookup(path);
    if (found.kind === 'missing') {
      const cause = describeMissing(from, { ...found, depth: found.depth - 1 }, run.report.wantsSuggestions);
      return void run.report.add(
        'InvalidOutput',
        origin,
        `reads from ${formatPath(from)}, but ${cause}Set it, or correct "from".`,
      );
    }
    run.current = origin;
    run.budget.spend(stepsToWrite(found));
    const value = selectValue(found, this.output.spec.select);
    if (!value) return undefined;
    this.incomplete ||= holdsUnknown(value);
    if (this.output.spec.kind === 'Secret') return value;

    const leaks = [...secretsIn(value, from)];
    const fault = `is secret, and ${this.output.origin.section.label} would write it into a ConfigMap. Make that output a Secret, or give it select: Plain.`;
    for (const [leak, at] of leaks) run.report.add('SecretLeak', leak.origin, fault, at);
    return leaks.length === 0 ? value : undefined;
  }

  private addVariables(env: Part<EnvSpec>): void {
    const root = this.valueFor(env);
    const { report } = this.scope.run;
    const variables = root ? flattenVariables(root, env.from, env.spec, (fault) => this.refuse(fault, env.origin)) : [];
    for (const [name, { content, value, path, secretName }] of variables) {
      const shown = path.includes(HIDDEN_KEY) ? HIDDEN_KEY : clip(name);
      if (secretName) {
        const fault = `has a key computed from a secret value, which would become a data key of ${env.origin.section.label}. Write it into a file, or parse it with a source's "format".`;
        report.add('SecretLeak', value.origin, fault, path);
      } else if (DATA_KEY.test(name)) this.add(name, content, env.origin, shown);
      else
        this.refuse(
          new UnwritableValue(`becomes "${shown}", which is not a valid ${DATA_KEY.form}.`, value, path),
          env.origin,
        );
    }
  }

  private add(key: string, content: string | Uint8Array, origin: Origin, shown = key): void {
    if (this.data.has(key) && key !== UNKNOWN_TEXT) {
      this.scope.run.report.add(
        'InvalidOutput',
        origin,
        `writes the data key "${shown}" a second time. Rename one of them.`,
      );
    }
    this.data.set(key, content);
    this.bytes += Buffer.byteLength(content);
  }

  private refuse({ message, value, path }: UnwritableValue, part: Origin): void {
    const { report, budget } = this.scope.run;
    budget.spend(16);
    if (!value) return report.add('InvalidOutput', part, message);
    report.add(
      'InvalidOutput',
      value.origin,
      `${message} (Written by ${formatPath(valuePath(part))} of ${part.section.label}.)`,
      path,
    );
  }

  private checkWhole({ type, data, annotations }: RenderedObject): void {
    const { origin } = this.output;
    const { report } = this.scope.run;
    if (this.bytes > LIMITS.objectBytes) report.add('LimitExceeded', origin, tooLarge(this.bytes));
    if (Buffer.byteLength(Object.entries(annotations).flat().join('')) > LIMITS.annotationBytes) {
      report.add(
        'LimitExceeded',
        origin,
        `has more than ${LIMITS.annotationBytes >> 10} KiB of annotations. Move that content into a file.`,
      );
    }
    const demands = type === undefined ? undefined : SECRET_TYPES[type];
    if (demands && !this.incomplete && this.scope.gaps.length === 0 && !demands.accepts(data)) {
      report.add(
        'InvalidOutput',
        origin,
        `has the type ${type}, which needs ${demands.needs}. Add that under "files".`,
      );
    }
  }
}

/** Paid before writing, since flat formats repeat a long key for every leaf below it. */
function stepsToWrite(value: Value): number {
  const structure = value.kind === 'map' || value.kind === 'list' ? value.count * 5 + value.pathBytes / 16 : 0;
  return 20 + structure + sizeOf(value) / 8;
}

function tooLarge(bytes: number): string {
  return `would hold ${Math.ceil(bytes / 1024)} KiB, more than the 1 MiB that Kubernetes allows in one object. Split it into several outputs.`;
}
