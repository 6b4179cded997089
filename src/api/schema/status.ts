import { PROBLEM_CODES } from '../problem.ts';
import { choice, count, flag, list, optional, record, text } from './fields.ts';

export const condition = record('One aspect of the state.', {
  type: text('Valid, Ready, Reconciling or Stalled.'),
  status: choice('Whether it holds.', ['True', 'False', 'Unknown']),
  reason: text("One word for why. When something is wrong, the first problem's code."),
  message: text('The same for people.'),
  lastTransitionTime: text('When the status last changed.', { format: 'date-time' }),
  observedGeneration: optional(count('The generation that this condition describes.')),
});

const problem = record('One cause, however many targets it hits.', {
  code: text(`One of ${PROBLEM_CODES.join(', ')}.`),
  severity: choice('A Warning never changes a condition.', ['Error', 'Warning']),
  message: text('What is wrong, and the fix.'),
  path: optional(text('The value or field at fault.')),
  origin: optional(text('The resource and section that set it.')),
  environment: optional(text('The environment, if only one is hit.')),
  namespace: optional(text('The namespace, if only one is hit.')),
});

const commonStatus = {
  observedGeneration: optional(count('The generation that this status describes; -1 until then.', { default: -1 })),
  conditions: optional(list('Valid and Ready, and Reconciling or Stalled while they are true.', condition, 8)),
  problems: optional(list('The first 20 problems, errors first.', problem, 20)),
  problemCount: optional(count('How many problems there are in all.')),
};

export const environmentStatus = record('The revision of one environment.', {
  name: text("The environment's name."),
  failing: optional(flag('Whether the layer has an error there.')),
  previous: optional(list('Older revisions that were live there, newest first.', text('A revision.'), 20)),
  later: optional(list('Newer revisions that were live there before a rollback.', text('A revision.'), 20)),
  live: optional(text('The revision that it is rendered from.')),
  since: optional(text('When that revision last went live there.', { format: 'date-time' })),
  pinned: optional(flag('Whether an annotation pins it to that revision.')),
  waiting: optional(text('A newer revision that is held at its gate.')),
  waitingFor: optional(text('What holds that revision: Environment, Rollout, Soak or Approval.')),
  message: optional(text('The same for people.')),
});

export const layerStatus = record(
  'What the operator last saw and did.',
  {
    ...commonStatus,
    targets: optional(
      record('A target is a namespace with its environment.', {
        total: count('How many targets the layer has.'),
        ready: count('How many of them hold current outputs.'),
      }),
    ),
    outputs: optional(
      list(
        'The first 50 objects that the layer keeps.',
        record('One object.', {
          kind: text('ConfigMap or Secret.'),
          namespace: text('Its namespace.'),
          name: text('Its name.'),
          environment: optional(text('The environment that it was rendered for.')),
        }),
        50,
      ),
    ),
    revision: optional(text('The revision that the current specs make.')),
    environments: optional(
      list('The first 256 environments, those with a gate or a pin first.', environmentStatus, 256),
    ),
    history: optional(
      list(
        'The 50 newest stored revisions, newest first.',
        record('One revision.', {
          revision: text('Its name.'),
          created: text('When it was first stored.', { format: 'date-time' }),
        }),
        50,
      ),
    ),
  },
  { default: { observedGeneration: -1 } },
);

export const profileStatus = record(
  'What the operator last saw.',
  {
    ...commonStatus,
    chain: optional(list('The profiles that apply, least specific first.', text("A profile's name."), 256)),
    namespaces: optional(count('How many namespaces have this environment.')),
    layers: optional(count('How many layers target it.')),
    failingLayers: optional(count('How many of those have an error in it.')),
  },
  { default: { observedGeneration: -1 } },
);
