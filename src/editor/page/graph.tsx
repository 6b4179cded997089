import type { VNode } from 'preact';
import { useContext } from 'preact/hooks';
import type { Relative } from '../protocol.ts';
import { EditingContext } from './editing.ts';

const BOX_HEIGHT = 30;
const ROW_HEIGHT = 42;
const GAP = 70;
const LETTER_WIDTH = 8;

export function GraphView(): VNode {
  const { environments, layers } = useContext(EditingContext).overview;
  return (
    <section class="sheet" aria-label="Inheritance" tabIndex={0}>
      <p class="quiet">Values flow from left to right. A dashed line is an include.</p>
      <div class="graphs">
        <Graph title="Environments" members={environments} />
        <Graph title="Layers" members={layers} />
      </div>
    </section>
  );
}

/** Each member stands to the right of all that it takes from, level with its parent if it is the first heir. */
function layOut(members: Relative[]): Map<string, { depth: number; row: number }> {
  const byName = new Map(members.map((member) => [member.name, member]));
  const depths = new Map<string, number>();
  const depthOf = (name: string): number => {
    const member = byName.get(name);
    if (member && !depths.has(name)) {
      depths.set(name, 0); // Ends a cycle.
      depths.set(name, 1 + Math.max(-1, ...[...member.parents, ...member.includes].map(depthOf)));
    }
    return depths.get(name) ?? -1;
  };
  let row = -1;
  return new Map(
    members.map(({ name, parents }, index) => {
      const follows = parents.includes(members[index - 1]?.name ?? '') && depthOf(name) > depthOf(parents[0]!);
      return [name, { depth: depthOf(name), row: follows ? row : ++row }];
    }),
  );
}

function Graph({ title, members }: { title: string; members: Relative[] }): VNode {
  const places = layOut(members);
  const width = 24 + LETTER_WIDTH * Math.max(0, ...members.map(({ name }) => name.length));
  const corner = (name: string): [number, number] => {
    const { depth, row } = places.get(name)!;
    return [1 + depth * (width + GAP), 1 + row * ROW_HEIGHT];
  };
  const edge = (from: string, to: string, kind: string): VNode | false => {
    if (!places.has(from)) return false;
    const [[x1, y1], [x2, y2]] = [corner(from), corner(to)];
    const [start, end] = [y1 + BOX_HEIGHT / 2, y2 + BOX_HEIGHT / 2];
    const curve = `M${x1 + width} ${start}C${x1 + width + GAP / 2} ${start} ${x2 - GAP / 2} ${end} ${x2} ${end}`;
    return <path class={kind} d={`${curve}m-7 -4l7 4l-7 4`} />;
  };
  const corners = members.map(({ name }) => corner(name));
  const inWords = members.map(({ name, parents, includes }) => [name, ...parents, ...includes].join(' from '));
  return (
    <div>
      <h2>{title}</h2>
      <svg
        role="img"
        aria-label={`${title}: ${inWords.join('; ')}`}
        width={Math.max(0, ...corners.map(([x]) => x)) + width + 2}
        height={Math.max(0, ...corners.map(([, y]) => y)) + ROW_HEIGHT}
      >
        {members.flatMap(({ name, parents, includes }) => [
          ...parents.map((parent) => edge(parent, name, 'inherits')),
          ...includes.map((included) => edge(included, name, 'includes')),
        ])}
        {members.map(({ name }) => (
          <g key={name} transform={`translate(${corner(name).join(' ')})`}>
            <rect width={width} height={BOX_HEIGHT} rx={6} />
            <text x={12} y={20}>
              {name}
            </text>
          </g>
        ))}
      </svg>
    </div>
  );
}
