import { describe, expect, test } from 'vitest';
import { revisionsAround, surplusRevisions } from '../../src/controller/promote/history.ts';
import { Workspace } from '../../src/engine/index.ts';
import { Environments } from '../../src/engine/placement/environments.ts';
import { decideGate } from '../../src/engine/promotion/gate.ts';
import { promotionProblems, soakMilliseconds } from '../../src/engine/promotion/order.ts';
import { aimedAt, revisionName, takeSnapshot } from '../../src/engine/promotion/revision.ts';

const profile = (name, spec = {}): any => ({ kind: 'EnvironmentProfile', metadata: { name }, spec });
const MINUTE = 60_000;

describe('the gate', () => {
  const ready = { readySince: 10 * MINUTE };
  const rolling = { waitingFor: 'Rollout', message: 'web has not rolled out' };
  const decide = (
    promotion,
    { standings = { staging: ready } as object, aimed = ['staging'], before = [] as string[], ...facts },
  ) => {
    const others = [
      profile('staging'),
      profile('far', { clusters: ['far'] }),
      profile('wave'),
      profile('eu', { inherits: 'wave' }),
      profile('us', { inherits: 'wave' }),
      profile('loop', { promotion: { after: ['prod'] } }),
    ];
    const environments = new Environments([...others, profile('prod', { promotion })]);
    const given: any = {
      environments,
      candidate: 'r2',
      createdAt: 0,
      now: 15 * MINUTE,
      effect: 'changes',
      approved: undefined,
      ...facts,
    };
    const wait = decideGate(environments.get('prod')!, {
      ...given,
      standings: new Map(Object.entries(standings)),
      aimedAt: new Set(aimed),
      aimedAtBefore: new Set(before),
    });
    return wait ? `${wait.waitingFor}: ${wait.message}` : 'open';
  };
  const after = ['staging'];

  test.each<[string, object, object, string]>([
    ['ready in staging', { after }, {}, 'open'],
    ['a rollout under way', { after }, { standings: { staging: rolling } }, 'Rollout: web'],
    ['targeted, but with no namespace yet', { after }, { standings: {} }, 'no namespace in staging'],
    ['an environment that it does not target', { after, soak: '1h' }, { aimed: [], standings: {} }, 'open'],
    ['one that it has stopped targeting', { after }, { aimed: [], before: after }, 'no longer targets staging'],
    ['a missing profile', { after: ['nowhere'] }, {}, 'nowhere does not exist'],
    ['a profile in another cluster', { after: ['far'] }, {}, 'far is not in this cluster'],
    ['a cycle', { after: ['loop'] }, {}, 'cycle'],
    [
      'a parent with one child behind',
      { after: ['wave'] },
      { aimed: ['eu', 'us'], standings: { eu: ready, us: rolling } },
      'Rollout',
    ],
    [
      'a soak that counts from the last child',
      { after: ['wave'], soak: '5m' },
      { aimed: ['eu', 'us'], standings: { eu: ready, us: { readySince: 11 * MINUTE } } },
      'Soak: it soaks until 1970-01-01T00:16:00',
    ],
    ['a soak just over', { after, soak: '5m' }, {}, 'open'],
    ['a soak with a second to go', { after, soak: '5m1s' }, {}, 'Soak'],
    ['a soak with no earlier environment', { soak: '16m' }, {}, 'Soak'],
    [
      'no approval',
      { after, approval: 'Manual' },
      {},
      'Approval: it needs the annotation approved.laminate.dev/prod=r2',
    ],
    ['an approval of an older revision', { approval: 'Manual' }, { approved: 'r1' }, 'Approval'],
    ['its approval', { approval: 'Manual' }, { approved: 'r2' }, 'open'],
    [
      'an approval that comes before the soak is over',
      { after, soak: '1h', approval: 'Manual' },
      { approved: 'r2' },
      'Soak',
    ],
    ['errors here', { after }, { effect: 'fails' }, 'has errors'],
    ['an effect not yet known', { after }, { effect: 'unknown' }, 'being checked'],
    ['no effect here', { after, approval: 'Manual' }, { effect: 'none', standings: {} }, 'open'],
  ])('%s', (_name, promotion, facts, expected) => expect(decide(promotion, facts)).toContain(expected));
});

test('promotion is inherited from the parent only, and {} opts out', () => {
  const promotion = { after: ['wave'] };
  const environments = new Environments([
    profile('wave'),
    profile('prod', { promotion }),
    profile('eu', { inherits: 'prod' }),
    profile('lab', { inherits: 'prod', promotion: {} }),
    profile('mixed', { includes: ['prod'] }),
  ]);
  expect(['eu', 'lab', 'mixed'].map((name) => environments.get(name)!.promotion)).toEqual([promotion, {}, undefined]);
});

test('a child that inherits a gate naming itself is a cycle, and its siblings do not wait for each other', () => {
  const environments = new Environments([
    profile('prod', { promotion: { after: ['canary'] } }),
    profile('canary', { inherits: 'prod' }),
    profile('a', { inherits: 'b' }),
    profile('b'),
  ]);
  expect(promotionProblems(environments.get('canary')!, environments)).toMatchObject([
    { code: 'InheritanceCycle', message: expect.stringContaining('canary -> canary') },
  ]);
});

test('a gated environment whose name fits no annotation is warned of', () => {
  const problemsWith = (length: number) => {
    const environments = new Environments([profile('e'.repeat(length), { promotion: { approval: 'Manual' } })]);
    return promotionProblems(environments.all[0], environments);
  };
  expect(problemsWith(63)).toEqual([]);
  expect(problemsWith(64)).toMatchObject([{ code: 'LimitExceeded', severity: 'Warning' }]);
});

test.each([
  ['90s', 90_000],
  ['1h30m', 5_400_000],
  ['1.5m', 90_000],
  ['250ms', 250],
  ['0', 0],
])('a soak of %s', (soak, ms) => expect(soakMilliseconds({ soak })).toBe(ms));

describe('a revision’s name', () => {
  const nameOf = ({ layer = {}, base = {}, prod = {}, other = {} }) => {
    const make = (name, spec): any => ({ kind: 'ConfigLayer', metadata: { name, namespace: 'home' }, spec });
    const workspace = new Workspace([
      profile('prod', { namespaces: { names: ['prod'] }, allowLayersFrom: { names: ['home'] }, ...prod }),
      profile('other', { namespaces: { names: ['other'] }, ...other }),
      make('base', base),
      make('app', { extends: [{ name: 'base' }], targets: {}, outputs: [{ kind: 'ConfigMap' }], ...layer }),
    ]);
    const { lineage, home } = workspace.place(workspace.layers[0]);
    return revisionName(takeSnapshot(lineage.layers, aimedAt(workspace.layers[0], home, workspace.worlds[0])));
  };

  test.each([
    { layer: { defaults: { a: 1 } } },
    { layer: { outputs: [{ kind: 'Secret' }] } },
    { base: { rules: [{ rule: 'true' }] } },
    { prod: { values: { a: 1 } } },
    { prod: { labels: { a: 'b' } } },
    { prod: { includes: ['other'] } },
  ])('changes with %j', (change) => expect(nameOf(change)).not.toBe(nameOf({})));

  test.each([
    { layer: { suspend: true, deletionPolicy: 'Orphan' } },
    { base: { shareWith: { selector: {} }, outputs: [{ kind: 'Secret' }] } },
    {
      prod: {
        rules: [{ rule: 'true' }],
        promotion: { soak: '1m' },
        namespaces: { names: ['prod', 'more'] },
        clusters: ['far'],
      },
    },
    { other: { values: { a: 1 } } },
  ])('stays with %j', (change) => expect(nameOf(change)).toBe(nameOf({})));
});

describe('history', () => {
  const revision = (id, stays): any => ({
    id,
    stays: new Map(Object.entries(stays).map(([name, at]: any) => [name, { first: at[0], live: at.at(-1) }])),
  });

  test('edits in dev push out neither production’s last revisions nor a pinned one', () => {
    const all = Array.from({ length: 20 }, (_, index) =>
      revision(`r${20 - index}`, { dev: [20 - index], ...(20 - index <= 4 && { prod: [20 - index] }) }),
    );
    expect(surplusRevisions(all, ['r7']).map(({ id }) => id)).toEqual(['r10', 'r9', 'r8', 'r6', 'r5', 'r1']);
  });

  test('after a rollback, the one before is older still', () => {
    const all = [revision('r3', { prod: [3] }), revision('r2', { prod: [2, 4] }), revision('r1', { prod: [1] })];
    expect(revisionsAround(all, 'prod')).toEqual({ previous: ['r1'], later: ['r3'] });
  });
});
