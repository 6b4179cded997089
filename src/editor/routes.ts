import { getKey, isObject, type Json, type JsonObject } from '../formats/data.ts';
import { matrixOf } from './matrix.ts';
import type { CellAddress, Edit } from './protocol.ts';
import { Refusal } from './refusal.ts';
import type { Session } from './session.ts';
import { renderedFiles, storyOf } from './story.ts';

const malformed = (field: string): Refusal => new Refusal(`The request has no valid "${field}".`, 400);

function text(body: JsonObject, field: string): string {
  const value = body[field];
  if (typeof value !== 'string') throw malformed(field);
  return value;
}

function cell(body: JsonObject): CellAddress {
  const { path } = body;
  if (!Array.isArray(path) || path.length === 0 || !path.every((key) => typeof key === 'string'))
    throw malformed('path');
  return { sheet: text(body, 'sheet'), column: text(body, 'column'), path };
}

function edit(body: JsonObject): Edit {
  const { kind, value } = body;
  const texts = <Field extends string>(...fields: Field[]): Record<Field, string> =>
    Object.fromEntries(fields.map((field) => [field, text(body, field)])) as Record<Field, string>;
  switch (kind) {
    case 'set':
    case 'add':
      if (value === undefined) throw malformed('value');
      return { kind, value, ...cell(body) };
    case 'inherit':
    case 'remove':
      return { kind, ...cell(body) };
    case 'rename':
      return { kind, ...texts('name'), ...cell(body) };
    case 'layer':
      return { kind, ...texts('name', 'namespace', 'base'), everywhere: body.everywhere === true };
    case 'environment':
      return { kind, ...texts('name', 'namespace', 'parent', 'layersFrom') };
    default:
      throw malformed('kind');
  }
}

const ROUTES = {
  status: (session) => session.status(),
  overview: (session) => session.overview(),
  matrix: (session, body) => matrixOf(session.project().sheet(text(body, 'sheet'))),
  story: (session, body) => storyOf(session.project(), cell(body)),
  files: (session, body) => renderedFiles(session.project().sheet(text(body, 'sheet')), text(body, 'column')),
  preview: (session, body) => session.preview(edit(body)),
  save: (session, body) => session.save(edit(body), text(body, 'revision')),
  undo: (session) => session.travel('undo'),
  redo: (session) => session.travel('redo'),
} satisfies Record<string, (session: Session, body: JsonObject) => object>;

export type Answers = { [Route in keyof typeof ROUTES]: ReturnType<(typeof ROUTES)[Route]> };

export function answer(session: Session, route: string, body: Json): object {
  const handle = getKey<(session: Session, body: JsonObject) => object>(ROUTES, route);
  if (!handle) throw new Refusal('There is nothing at this address.', 404);
  if (!isObject(body)) throw malformed('body');
  return handle(session, body);
}
