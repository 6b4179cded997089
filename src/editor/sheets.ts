// A sheet is one table of values: a layer's, or the profiles' own.
import type { Place } from '../api/problem.ts';
import type { ConfigLayer, EnvironmentProfile } from '../api/types.ts';
import { standInTarget } from '../engine/check-layer.ts';
import { contextScope } from '../engine/context.ts';
import { isDirectiveKey, type Hydration, type MapValue, type Target } from '../engine/index.ts';
import { refOf } from '../engine/origin.ts';
import { assumedNamespace } from '../engine/placement/selectors.ts';
import { environmentProblems, profileScope, profileValues, withinLimits } from '../engine/profile-values.ts';
import { Run } from '../engine/values/run.ts';
import type { Path } from '../formats/path.ts';
import type { Project } from './project.ts';
import { DEFAULTS, PROFILE_SHEET, type CellAddress, type Column } from './protocol.ts';
import { Refusal } from './refusal.ts';

export abstract class Sheet {
  readonly project: Project;
  readonly name: string;
  private readonly hydrations = new Map<string, Hydration>();

  constructor(project: Project, name: string) {
    this.project = project;
    this.name = name;
  }

  abstract columns(): Column[];
  /** The layers whose values it merges, bases first. */
  abstract layers(): ConfigLayer[];
  /** The section to which an edit in this column is written. */
  abstract section(column: string): Place;
  protected abstract compute(column: string): Hydration;

  hydration(column: string): Hydration {
    if (!this.hydrations.has(column)) this.hydrations.set(column, this.compute(column));
    return this.hydrations.get(column)!;
  }

  protected profile(column: string): EnvironmentProfile {
    const environment = this.project.workspace.environments.get(column);
    if (!environment) throw new Refusal(`The environment "${column}" is not in these files, or cannot be read.`, 404);
    return environment.profile;
  }
}

export class LayerSheet extends Sheet {
  private readonly layer: ConfigLayer;

  constructor(project: Project, name: string, layer: ConfigLayer) {
    super(project, name);
    this.layer = layer;
  }

  columns(): Column[] {
    const column = (name: string, parent?: string): Column => ({
      name,
      parent,
      namespaces: this.targets(name).map(({ namespace }) => namespace.name),
    });
    return [column(DEFAULTS), ...this.project.environments.map(({ name, ancestry }) => column(name, ancestry[1]))];
  }

  layers(): ConfigLayer[] {
    return this.project.workspace.place(this.layer).lineage.layers;
  }

  section(column: string): Place {
    const field = column === DEFAULTS ? ['defaults'] : ['environments', this.profile(column).metadata.name];
    return { resource: refOf(this.layer), field: ['spec', ...field] };
  }

  protected compute(column: string): Hydration {
    const { workspace } = this.project;
    const { hydrator, home, lineage } = workspace.place(this.layer);
    const [target] = this.targets(column);
    if (target)
      return workspace.recorded.get(target) ?? workspace.hydrate({ layer: this.layer, target, overrides: [] });
    if (lineage.problems.length > 0) return { problems: lineage.problems, objects: [] };
    const environment = workspace.environments.get(column);
    if (environment) return hydrator.render(standInTarget(environment, home), home, () => 'unknown');
    const nowhere = { namespace: home, environment, selecting: [], standIn: true };
    return hydrator.render(nowhere, home, () => 'unknown', { blind: true });
  }

  private targets(column: string): Target[] {
    const { targets } = this.project.workspace.place(this.layer);
    return targets.filter(({ environment, obstacle }) => (environment?.name ?? DEFAULTS) === column && !obstacle);
  }
}

export class ProfileSheet extends Sheet {
  constructor(project: Project) {
    super(project, PROFILE_SHEET);
  }

  columns(): Column[] {
    return this.project.environments.map(({ name, ancestry, profile }) => ({
      name,
      parent: ancestry[1],
      namespaces: profile.spec?.namespaces?.names ?? [],
    }));
  }

  layers(): ConfigLayer[] {
    return [];
  }

  section(column: string): Place {
    return { resource: refOf(this.profile(column)), field: ['spec', 'values'] };
  }

  protected compute(column: string): Hydration {
    const profile = this.profile(column);
    const environment = this.project.workspace.environments.get(column)!;
    const [run, home] = [new Run(), assumedNamespace('default')];
    const target = standInTarget(environment, home);
    const hydration: Hydration = { problems: environmentProblems(environment), objects: [] };
    withinLimits(run, profile, () => {
      const access = { target, home, run, read: () => 'unknown' as const };
      const ctx = contextScope(target, undefined, run);
      const scope = profileScope(environment, profileValues(environment.chain), access, ctx);
      const values = scope.value(scope.root) as MapValue;
      hydration.detail = { scope, values, publicValues: values, privacy: new Map() };
    });
    return hydration;
  }
}

/** Directives whose content stands for the value itself. */
export const WRAPPERS = ['$replace', '$open', '$literal'];

/** Without directives, and only as far as the first list. */
export function keysOf(path: Path): Path {
  const bare = path.filter((key) => !WRAPPERS.includes(String(key)));
  const end = bare.findIndex((key) => typeof key === 'number' || isDirectiveKey(key));
  return end < 0 ? bare : bare.slice(0, end);
}

/** The cell in which a field of a manifest is edited. */
export function cellOf(place: Place | undefined): CellAddress | undefined {
  if (!place) return undefined;
  const { resource, field } = place;
  const [, section, ...rest] = field;
  const sheet = `${resource.namespace}/${resource.name}`;
  if (section === 'values') return { sheet: PROFILE_SHEET, column: resource.name, path: keysOf(rest) };
  if (section === 'defaults') return { sheet, column: DEFAULTS, path: keysOf(rest) };
  return section === 'environments' ? { sheet, column: String(rest[0]), path: keysOf(rest.slice(1)) } : undefined;
}
