// The heavy libraries, behind functions so that a layer which needs none of them does not pay for their start-up.
import { Environment, Optional } from '@marcbachmann/cel-js';
import { Duration } from '@marcbachmann/cel-js/evaluator';
import { Ajv } from 'ajv';
import { fullFormats } from 'ajv-formats/dist/formats.js';
import { Ajv2019 } from 'ajv/dist/2019.js';
import { Ajv2020 } from 'ajv/dist/2020.js';
import * as re2 from 're2js';

export const re2Library = (): typeof re2 => re2;

export function celLibrary(): {
  Environment: typeof Environment;
  Optional: typeof Optional;
  Duration: typeof Duration;
} {
  return { Environment, Optional, Duration };
}

export function ajvLibrary(): {
  Ajv: typeof Ajv;
  Ajv2019: typeof Ajv2019;
  Ajv2020: typeof Ajv2020;
  fullFormats: typeof fullFormats;
} {
  return { Ajv, Ajv2019, Ajv2020, fullFormats };
}
