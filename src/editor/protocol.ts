// What the server and the page say to each other. Nothing in it may hold a secret value.
import type { Json } from '../formats/data.ts';
import type { Path } from '../formats/path.ts';

/** A sheet is a layer, as `namespace/name`, or this one: the profiles' own values. */
export const PROFILE_SHEET = 'profiles';
/** A column is an environment's name, or this one: a layer's defaults. */
export const DEFAULTS = '';

export interface CellAddress {
  sheet: string;
  column: string;
  path: Path;
}

export interface ShownProblem {
  code: string;
  severity: string;
  message: string;
  /** `file:line` */
  location?: string;
  cell?: CellAddress;
}

export interface Relative {
  name: string;
  parents: string[];
  includes: string[];
}

export interface Status {
  /** Changes whenever a file does. */
  revision: string;
  undo?: string;
  redo?: string;
}

export interface Overview extends Status {
  folder: string;
  layers: Relative[];
  /** The sheet to open first: the layer with the most in it. */
  largest: string;
  /** Each parent is followed by its descendants. */
  environments: Relative[];
  problems: ShownProblem[];
}

export const MARK = { here: 1, computed: 2, secret: 4, wrong: 8, unknown: 16 } as const;
/** An index into the row's values, or -1 where the key is not set, and the sum of its marks. */
export type Cell = [value: number, marks: number];

export interface Row {
  path: Path;
  help?: string;
  values: Json[];
  cells: Cell[];
}

export interface Column {
  name: string;
  parent?: string;
  /** Where the layer is rendered in this environment. The values shown are those of the first. */
  namespaces: string[];
}

export interface Matrix {
  sheet: string;
  columns: Column[];
  rows: Row[];
  /** The delimiters of a placeholder, and what may stand between them besides the rows' paths. */
  syntax: { open: string; close: string; names: string[] };
}

export interface Source {
  origin: string;
  location?: string;
  value: Json;
  cell?: CellAddress;
}

export interface Story {
  value?: Json;
  setBy?: Source;
  overrode: Source[];
  inputs: { placeholder: string; value: Json; reads: (Source & { name: string })[] }[];
  /** What this column's own section says, if it has the key. */
  own?: Json;
  /** What to start an edit from. */
  draft: Json;
  help: string[];
  choices?: Json[];
  problems: ShownProblem[];
}

export interface RenderedFile {
  object: string;
  name: string;
  /** Missing for a Secret's data. */
  text?: string;
}

export type Edit =
  | ({ kind: 'set' | 'add'; value: Json } & CellAddress)
  | ({ kind: 'inherit' | 'remove' } & CellAddress)
  | ({ kind: 'rename'; name: string } & CellAddress)
  | { kind: 'layer'; name: string; namespace: string; base: string; everywhere: boolean }
  | { kind: 'environment'; name: string; parent: string; namespace: string; layersFrom: string };

export interface Effect {
  sheet: string;
  column: string;
  count: number;
  /** The first few. */
  changes: { path: string; before?: Json; after?: Json }[];
}

export interface Preview {
  revision: string;
  files: { name: string; lines: { sign: string; line: number; text: string }[] }[];
  effects: Effect[];
  /** Those that are new, and those that the edited cell would still have. */
  problems: ShownProblem[];
  solved: number;
}
