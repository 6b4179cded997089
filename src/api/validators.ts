// build.js replaces this module with its compiled validators, so the program starts without ajv or typebox.
import { Ajv, type ValidateFunction } from 'ajv';
import { layerSpec } from './schema/layer.ts';
import { profileSpec } from './schema/profile.ts';

export const ajv = new Ajv({
  allErrors: true,
  verbose: true,
  strict: false,
  ownProperties: true,
  unicode: false,
  logger: false,
  code: { source: true, esm: true },
});

export const validateLayerSpec: ValidateFunction = ajv.addSchema(layerSpec, 'layer').getSchema('layer')!;
export const validateProfileSpec: ValidateFunction = ajv.addSchema(profileSpec, 'profile').getSchema('profile')!;
