import { CONFIG_MAP, SECRET } from '../../src/kube/index.ts';
import { until } from '../support/operator.ts';
import {
  amount,
  atMost,
  fasterThan,
  inParallel,
  median,
  note,
  peakMegabytes,
  repeat,
  time,
  timed,
  type Row,
} from './measure.ts';
import { measurePeer } from './peer.ts';
import { namespaceName, Rig } from './rig.ts';

const PATIENCE = 1800;

async function withRig(namespaces: number, measure: (rig: Rig) => Promise<Row[]>) {
  const rig = await Rig.start(namespaces);
  try {
    const rows = await measure(rig);
    await rig.stopOperator();
    const { slowestProbe, lostLease } = rig.health;
    const result = lostLease ? 'Lease lost' : 'Lease kept';
    return [
      ...rows,
      {
        work: 'Slowest /healthz during the rows above',
        ours: time(slowestProbe),
        beside: '',
        result,
        goal: 'under 1 s',
        met: !lostLease && slowestProbe < 1000,
      },
    ];
  } finally {
    await rig.stop();
  }
}

async function timeEdits(rig: Rig, layer: string, count: number, runs: number) {
  const watch = await rig.watch(layer);
  const times = await repeat(runs, async () => {
    await rig.operator.idle(PATIENCE);
    return watch.until(count, (stamp) => rig.editLayer(layer, stamp));
  });
  await watch.stop();
  return times;
}

async function addAndDeliver(rig: Rig, layer: string, spec = {}) {
  const before = await rig.operator.metric('laminate_layers');
  await rig.addLayer(layer, spec);
  await until('the new layer', async () => (await rig.operator.metric('laminate_layers')) > before);
  await rig.operator.idle(PATIENCE);
}

/**
 * One layer in many namespaces. The machine's speed drifts, so the two sides take turns. No operator runs during the
 * bare writes, since watching them would slow them down; each new one gets an untimed edit first.
 */
export function benchFanOut(scale: number, withPeer: boolean) {
  const count = 1000 * scale;
  return withRig(count, async (rig) => {
    await rig.addUnrelatedSecrets(5000);
    const [bareWrite, bareWatch] = [await rig.bareWriter(count, 'bare'), await rig.watch('bare')];
    await rig.addLayer('wide');
    const pairs = await repeat(scale > 1 ? 1 : 5, async () => {
      await rig.stopOperator();
      const bare = await bareWatch.until(count, bareWrite);
      await (await rig.startOperator()).idle(PATIENCE);
      if (scale === 1) await timeEdits(rig, 'wide', count, 1);
      return { bare, ours: median(await timeEdits(rig, 'wide', count, 1)) };
    });
    await bareWatch.stop();
    note(`ours / bare: ${pairs.map(({ ours, bare }) => `${time(ours)} / ${time(bare)}`).join(', ')}`);
    const [wide, bare] = [median(pairs.map(({ ours }) => ours)), median(pairs.map((pair) => pair.bare))];

    // Memory has levelled off after a few more edits.
    await timeEdits(rig, 'wide', count, scale > 1 ? 0 : 3);
    const megabytes = peakMegabytes(rig.operator.child.pid);
    await addAndDeliver(rig, 'few', { targets: { namespaces: { selector: { matchLabels: { few: 'yes' } } } } });
    const few = median(await timeEdits(rig, 'few', 100, 7));
    await rig.stopOperator();

    const peer = withPeer
      ? await measurePeer(rig, [
          ['all', count],
          ['few', 100],
        ])
      : undefined;
    const [edit, eso] = [`One edit, to ${amount(count)} namespaces`, 'External Secrets'];
    return [
      atMost(edit, wide, 'bare updates', bare, 1.5),
      ...(peer
        ? [
            fasterThan(edit, wide, eso, peer.times[0], 10),
            fasterThan('One edit, to 100 namespaces', few, eso, peer.times[1], 8),
          ]
        : []),
      {
        work: `Peak memory, ${amount(count)} outputs and 5,000 other Secrets`,
        ours: `${megabytes.toFixed(0)} MB`,
        beside: peer ? `${eso}: ${peer.megabytes.toFixed(0)} MB` : '',
        result: peer ? `${(megabytes / peer.megabytes).toFixed(2)} x the memory` : '',
        goal: `at most ${150 * scale} MB`,
        met: megabytes <= 150 * scale,
      },
    ];
  });
}

/** Many small layers beside one wide one. */
export function benchCrowd(scale: number) {
  const count = 1000 * scale;
  return withRig(count, async (rig) => {
    const bareWrite = await rig.bareWriter(1, 'bare');
    await inParallel(count, (index) => rig.addLayer(`small-${index}`, { targets: undefined }, namespaceName(index)));
    await inParallel(count, (index) =>
      rig.client.create(SECRET, {
        metadata: { namespace: namespaceName(index), name: 'db' },
        stringData: { password: 'a' },
      }),
    );
    await (await rig.startOperator()).idle(PATIENCE);
    note(`${amount(count)} layers: ${peakMegabytes(rig.operator.child.pid).toFixed(0)} MB at the peak`);

    const [smallWatch, bareWatch] = [await rig.watch('small-0'), await rig.watch('bare')];
    const editSmall = () => smallWatch.until(1, (stamp) => rig.editLayer('small-0', stamp, namespaceName(0)));
    const pairs = await repeat(41, async () => {
      await rig.operator.idle();
      const bare = await bareWatch.until(1, bareWrite);
      return [await editSmall(), bare];
    });

    await addAndDeliver(rig, 'wide', {
      sources: [{ into: '_db', secret: { name: 'db' }, optional: true }],
      outputs: [{ kind: 'ConfigMap', files: [{ name: 'config.json' }] }],
    });
    const wideWatch = await rig.watch('wide');
    const contests = await repeat(scale > 1 ? 1 : 5, async () => {
      await rig.operator.idle(PATIENCE);
      const writes = await rig.operator.metric('laminate_output_writes_total');
      const delivery = wideWatch.until(count, (stamp) => rig.editLayer('wide', stamp));
      await until(
        'the delivery to be under way',
        async () => (await rig.operator.metric('laminate_output_writes_total')) > writes + 50,
      );
      return [await editSmall(), await delivery];
    });
    await Promise.all([smallWatch, bareWatch, wideWatch].map((watch) => watch.stop()));
    const column = (rows: number[][], index: number) => median(rows.map((row) => row[index]));
    return [
      atMost(
        `One edit, one target, among ${amount(count)} layers`,
        column(pairs, 0),
        'one bare write',
        column(pairs, 1),
        5,
      ),
      atMost(
        `The same during a delivery to ${amount(count)}`,
        column(contests, 0),
        'that delivery',
        column(contests, 1),
        0.1,
      ),
      await oneTargetOnly(rig, count),
    ];
  });
}

async function oneTargetOnly(rig: Rig, count: number): Promise<Row> {
  const { operator, client } = rig;
  await addAndDeliver(rig, 'reader', {
    defaults: { password: '' },
    sources: [{ secret: { name: 'db' } }],
    outputs: [{ kind: 'Secret' }],
  });
  const cost = async (change: () => unknown, writes: number) => {
    const read = () =>
      Promise.all([operator.metric('laminate_renders_total'), operator.metric('laminate_output_writes_total')]);
    const before = await read();
    await change();
    await until('the write', async () => (await read())[1] >= before[1] + writes);
    await operator.idle();
    return (await read()).map((value, index) => value - before[index]);
  };
  // Two layers read that Secret and reach the new namespace. Only one writes the password, and it needs the Secret.
  const rotated = await cost(
    () => client.mergePatch(SECRET, { namespace: namespaceName(1), name: 'db' }, { stringData: { password: 'b' } }),
    1,
  );
  const added = await cost(() => rig.addNamespace(count), 1);
  const ours = `renders ${added[0]}, ${rotated[0]}; writes ${added[1]}, ${rotated[1]}`;
  const met = [added, rotated].every(([renders, writes]) => renders === 2 && writes === 1);
  return {
    work: `A new namespace, a rotated Secret; 2 layers of ${amount(count)} targets`,
    ours,
    beside: '',
    result: met ? 'that target only' : 'more',
    goal: 'that target only',
    met,
  };
}

/** Until every output has been rendered again and found right, which is later than /readyz answers. */
export function benchRestart(scale: number) {
  const outputs = 10_000 * scale;
  return withRig(1000 * scale, async (rig) => {
    for (let index = 0; index < 10; index++) await rig.addLayer(`layer-${index}`);
    await (await rig.startOperator()).idle(PATIENCE);
    await until(
      'the profile to count its layers',
      async () => (await rig.plane.kubectl(['get', 'envp', 'all', '-o', 'jsonpath={.status.layers}'])) === '10',
    );
    await rig.stopOperator();
    const writes = await rig.plane.writeCount();
    const runs = await repeat(scale > 1 ? 1 : 3, async () => {
      const listing = await timed(async () => {
        for await (const page of rig.client.pages(CONFIG_MAP, {
          labelSelector: 'app.kubernetes.io/managed-by=laminate',
          pageSize: 500,
        }))
          void page;
      });
      const start = performance.now();
      const operator = await rig.startOperator(false);
      await until('the first lists', () => operator.log().includes('"msg":"ready"'), PATIENCE);
      const ready = performance.now() - start;
      await operator.idle(PATIENCE);
      const checked = performance.now() - start;
      note(
        `listing ${time(listing)}, ready ${time(ready)}, all checked ${time(checked)}, ${peakMegabytes(operator.child.pid).toFixed(0)} MB at the peak`,
      );
      await rig.stopOperator();
      return { listing, ready, checked };
    });
    const written = (await rig.plane.writeCount()) - writes;
    const of = (field: string) => median(runs.map((run) => run[field]));
    const rows = [
      atMost(`Restart with ${amount(outputs)} outputs, until ready`, of('ready'), 'listing them', of('listing'), 3),
      atMost('The same, until all are rendered and checked', of('checked'), 'listing them', of('listing'), 3),
    ];
    return rows.map((row) => ({ ...row, result: `${row.result}, ${written} writes`, met: row.met && written === 0 }));
  });
}
