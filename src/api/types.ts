// Type-only imports: typebox stays out of the running program.
import type { Static } from 'typebox';
import type { Path } from '../formats/path.ts';
import type { labelSelector, rule, syntax } from './schema/common.ts';
import type { layerSource, layerSpec, output, outputEnv, outputFile } from './schema/layer.ts';
import type { profileSource, profileSpec, promotion } from './schema/profile.ts';
import type { condition, environmentStatus, layerStatus, profileStatus } from './schema/status.ts';

export type LabelSelector = Static<typeof labelSelector>;
export type SyntaxSpec = Static<typeof syntax>;
export type RuleSpec = Static<typeof rule>;
export type SourceSpec = Static<typeof layerSource> & Static<typeof profileSource>;
export type OutputSpec = Static<typeof output>;
export type FileSpec = Static<typeof outputFile>;
export type EnvSpec = Static<typeof outputEnv>;
export type KeyCase = NonNullable<EnvSpec['keyCase']>;
export type LayerSpec = Static<typeof layerSpec>;
export type ProfileSpec = Static<typeof profileSpec>;
export type PromotionSpec = Static<typeof promotion>;
export type Condition = Static<typeof condition>;
export type EnvironmentStatus = Static<typeof environmentStatus>;
export type LayerStatus = Static<typeof layerStatus>;
export type ProfileStatus = Static<typeof profileStatus>;
export type NamespaceSet = NonNullable<ProfileSpec['namespaces']>;
export type DataKind = OutputSpec['kind'];
export type StringMap = Record<string, string>;

export interface Metadata {
  name: string;
  namespace?: string;
  labels?: StringMap;
  annotations?: StringMap;
  uid?: string;
  generation?: number;
  resourceVersion?: string;
  deletionTimestamp?: string;
}

export interface ConfigLayer {
  apiVersion?: string;
  kind: 'ConfigLayer';
  metadata: Metadata;
  spec?: LayerSpec;
  status?: LayerStatus;
  /** Not a field of the resource: see `withDroppedNulls`. */
  droppedNulls?: Path[];
}

export interface EnvironmentProfile {
  apiVersion?: string;
  kind: 'EnvironmentProfile';
  metadata: Metadata;
  spec?: ProfileSpec;
  status?: ProfileStatus;
  droppedNulls?: Path[];
}

export interface Namespace {
  apiVersion?: string;
  kind: 'Namespace';
  metadata: Metadata;
}

/** A ConfigMap or a Secret, as manifests and the API server spell it. */
export interface DataObject {
  apiVersion?: string;
  kind: DataKind;
  metadata: Metadata;
  type?: string;
  immutable?: boolean;
  data?: StringMap;
  binaryData?: StringMap;
  stringData?: StringMap;
}

export type Manifest = ConfigLayer | EnvironmentProfile | Namespace | DataObject;
