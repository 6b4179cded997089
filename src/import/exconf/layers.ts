// Base layers for the shared folders, and a layer for each service.
import { formatPath } from '../../formats/path.ts';
import { claim, plainKey, privatePrefixFor } from '../names.ts';
import type { Expected, LayerPlan, OutputPlan } from '../plan.ts';
import { declaration, valueOf } from '../sections.ts';
import { Directive, ENVIRONMENT, fingerprint, reference, same, text, treeOf } from '../tree.ts';
import type { Node, Template, Tree } from '../tree.ts';
import { sharedVariables, type Deployment, type Inputs } from './deployment.ts';
import { overlay, plainTable, type Raw, type Raws } from './repository.ts';
import { parse, parseFileName, syntaxOf, type Piece, type Syntax, type Table } from './substitute.ts';

export interface Naming {
  profileOf: (environment: string) => string;
  namespaceOf: (environment: string) => string;
  /** The name of the ConfigMap with a service's variables, if one is wanted. */
  variablesName: (layer: string) => string | undefined;
}

const BUILT_IN = new Map([
  ['service', text([{ expression: 'ctx.layer' }])],
  ['environment', text([ENVIRONMENT])],
]);

export class LayerBuilder {
  private readonly prefix: string;
  private readonly defined: Set<string>;
  private readonly environments: string[];
  private readonly shared: Raws;
  private readonly templateKeys = new Map<string, string>();
  private readonly taken = new Set<string>();

  constructor(
    deployments: Deployment[],
    private readonly inputs: Inputs,
    private readonly naming: Naming,
  ) {
    this.defined = new Set(deployments.flatMap(({ variables }) => [...variables.keys()]));
    this.prefix = privatePrefixFor(this.defined);
    this.environments = [...new Set(deployments.map(({ environment }) => environment))];
    this.shared = sharedVariables(inputs.repository, '', '');
  }

  sharedLayer(name: string): LayerPlan {
    const { repository, extra } = this.inputs;
    const defaults = this.convertAll(overlay(this.shared, extra), this.syntax());
    for (const [key, value] of BUILT_IN) if (defaults.get(key)?.value === '') defaults.set(key, { value });
    return this.base(name, defaults, (environment) => {
      const own = new Map([...repository.variables({ environment })].filter(([key]) => !extra.has(key)));
      const isRenamed = this.naming.profileOf(environment) !== environment && !this.shared.get('environment')?.file;
      const original = treeOf(isRenamed ? [['environment', environment]] : []);
      return overlay(original, this.convertAll(own, this.syntax(repository.variables({ environment }))));
    });
  }

  templatesLayer(name: string, type: string): LayerPlan {
    const level = (environment?: string): Tree =>
      this.convertAll(this.keyed(type, this.inputs.repository.templates(type, { environment })), this.syntax());
    return this.base(name, level(), level);
  }

  serviceLayer(name: string, deployments: Deployment[], bases: LayerPlan[]): LayerPlan {
    const { repository, extra } = this.inputs;
    const service = deployments[0]?.service ?? '';
    const own = new Map([...repository.variables({ service })].filter(([key]) => !extra.has(key)));
    const types = [...new Set(deployments.flatMap(({ type }) => type ?? []))];
    const templates = types.map((type) => this.keyed(type, repository.templates(type, { service })));
    const original = treeOf(name !== service && !this.shared.get('service')?.file ? [['service', service]] : []);
    const defaults = overlay(original, this.convertAll(overlay(own, ...templates), this.syntax(own)));

    const sections = new Map<string, Node>();
    for (const deployment of deployments) {
      const profile = this.naming.profileOf(deployment.environment);
      const inherited = overlay(
        ...bases.map((base) => base.defaults),
        defaults,
        ...bases.map((base) => base.sections.get(profile)?.value as Tree | undefined),
      );
      const section = this.section(deployment, name, inherited, defaults);
      for (const [key, node] of section)
        if (!inherited.has(key)) defaults.set(key, declaration('$optional', node.value));
      if (section.size > 0) sections.set(profile, { value: section });
    }
    const layer = { name, extends: bases.map((base) => base.name), privatePrefix: this.prefix, defaults, sections };
    return {
      ...layer,
      outputs: this.outputs(name, deployments),
      expected: deployments.flatMap((each) => this.expected(name, each)),
    };
  }

  /** Whatever the layers so far get wrong. In Laminate a base's section beats a service's default; in exconf it loses. */
  private section(deployment: Deployment, layer: string, inherited: Tree, defaults: Tree): Tree {
    const { service, environment, variables, resolved, type = '', templates, files } = deployment;
    const { repository } = this.inputs;
    const syntax = syntaxOf(plainTable(variables));
    const wanted: Tree = new Map();
    const context = new Map([
      ['service', layer],
      ['environment', this.naming.profileOf(environment)],
    ]);
    for (const [key, raw] of variables) {
      const isBuiltIn = raw.file === undefined && context.get(key) === raw.value && !this.inputs.extra.has(key);
      wanted.set(
        key,
        isBuiltIn ? { value: BUILT_IN.get(key) ?? '' } : this.faithful(raw, syntax, resolved, resolved.get(key)),
      );
    }
    for (const [name, file] of files) {
      wanted.set(
        this.templateKey(type, name),
        this.faithful(templates.get(name) as Raw, syntaxOf(resolved), resolved, file.text),
      );
    }

    const specific = repository.variables({ environment, service });
    const section: Tree = new Map();
    for (const [key, node] of wanted) {
      if (specific.has(key) && !this.inputs.extra.has(key)) section.set(key, node);
      else if (!same(valueOf(inherited.get(key)), node.value)) {
        const repeats = same(valueOf(defaults.get(key)), node.value);
        section.set(key, {
          value: node.value,
          beside: repeats ? "# repeated, so that it beats the environment's value" : undefined,
        });
      }
    }
    for (const [key, node] of inherited) {
      if (valueOf(node) !== undefined && !wanted.has(key)) section.set(key, { value: new Directive('$delete', true) });
    }
    return section;
  }

  /** With placeholders, unless exconf's repeated passes come to something that one pass does not. */
  private faithful(raw: Raw, syntax: Syntax, resolved: Table, result = ''): Node {
    const pieces = parse(raw.value, syntax);
    const onePass = pieces.map((piece) =>
      typeof piece === 'string' ? piece : (resolved.get(piece.name) ?? piece.source),
    );
    return { ...raw, value: onePass.join('') === result ? template(pieces, resolved) : result };
  }

  private outputs(layer: string, deployments: Deployment[]): OutputPlan[] {
    const variants = new Map<string, OutputPlan>();
    for (const { environment, type = '', files, resolved } of deployments.filter((each) => each.files.size > 0)) {
      const list = [...files].map(([name, { key }]) => {
        const pieces = parseFileName(name, resolved);
        const isKept =
          pieces.map((piece) => (typeof piece === 'string' ? piece : resolved.get(piece.name))).join('') === key;
        return {
          name: isKept ? template(pieces, resolved) : key,
          from: formatPath([this.templateKey(type, name)]),
          format: 'text',
        };
      });
      const identity = list
        .map(({ name, from }) => fingerprint(name) + from)
        .sort()
        .join();
      if (!variants.has(identity)) variants.set(identity, { files: list, environments: [] });
      variants.get(identity)?.environments?.push(this.naming.profileOf(environment));
    }
    const outputs = [...variants.values()];
    if (outputs[0]?.environments?.length === deployments.length) delete outputs[0].environments;
    const name = this.naming.variablesName(layer);
    return name === undefined ? outputs : [...outputs, { name, files: [{ name: 'variables.json' }] }];
  }

  private expected(layer: string, { environment, files, resolved }: Deployment): Expected[] {
    const place = { environment: this.naming.profileOf(environment), namespace: this.naming.namespaceOf(environment) };
    const name = this.naming.variablesName(layer);
    const texts = new Map([...files.values()].map(({ key, text: value }) => [key, { value }]));
    const variables = new Map([['variables.json', { value: Object.fromEntries(resolved), format: 'json' as const }]]);
    return [
      ...(texts.size > 0 ? [{ ...place, name: layer, data: texts }] : []),
      ...(name === undefined ? [] : [{ ...place, name, data: variables }]),
    ];
  }

  private base(name: string, defaults: Tree, sectionOf: (environment: string) => Tree): LayerPlan {
    const sections = new Map<string, Node>();
    for (const environment of this.environments) {
      const value = sectionOf(environment);
      for (const key of value.keys()) if (!defaults.has(key)) defaults.set(key, declaration('$optional', ''));
      if (value.size > 0) sections.set(this.naming.profileOf(environment), { value });
    }
    return { name, privatePrefix: this.prefix, defaults, sections, outputs: [], expected: [] };
  }

  private syntax(own?: Raws): Syntax {
    return syntaxOf(plainTable(overlay(this.shared, own, this.inputs.extra)));
  }

  private convertAll(raws: Raws, syntax: Syntax): Tree {
    return new Map(
      [...raws].map(([key, raw]) => [key, { ...raw, value: template(parse(raw.value, syntax), this.defined) }]),
    );
  }

  private keyed(type: string, templates: Raws): Raws {
    return new Map([...templates].map(([name, raw]) => [this.templateKey(type, name), raw]));
  }

  private templateKey(type: string, name: string): string {
    const key =
      this.templateKeys.get(`${type}/${name}`) ??
      claim(this.prefix + plainKey(name.replace(/[\W_]+/g, '_')), this.taken, '_');
    this.templateKeys.set(`${type}/${name}`, key);
    return key;
  }
}

/** A name that nothing defines stays as text, as --ignore-missing leaves it. */
function template(pieces: Piece[], defined: { has(name: string): boolean }): string | Template {
  return text(
    pieces.map((piece) =>
      typeof piece === 'string' ? piece : defined.has(piece.name) ? reference([piece.name]) : piece.source,
    ),
  );
}
