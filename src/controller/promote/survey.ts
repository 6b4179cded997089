import { ANNOTATION } from '../../api/names.ts';
import { isError } from '../../api/problem.ts';
import type { GateFacts } from '../../engine/promotion/gate.ts';
import { useOf, workloadKey, type Rollout } from '../restart/workload.ts';
import type { Services } from '../services.ts';
import type { LayerState, Outcome, Unit } from '../state.ts';

/** How one layer is doing in one environment. */
export interface Survey {
  /** Some of its namespaces are still being worked on, so the rest of this is not final. */
  pending: boolean;
  outcomes: Outcome[];
  /** It has targets here under the current specs. */
  targeted: boolean;
  effect: GateFacts['effect'];
}

const EFFECT_RANK = ['none', 'changes', 'fails', 'unknown'];

export function surveyEnvironments(state: LayerState): Map<string, Survey> {
  const surveys = new Map<string, Survey>();
  for (const unit of state.units.values()) {
    const { deliver, preview } = unit.work;
    for (const name of new Set(
      [...deliver.map(({ target }) => target), ...preview].flatMap(({ environment }) => environment?.name ?? []),
    )) {
      if (!surveys.has(name)) surveys.set(name, { pending: false, outcomes: [], targeted: false, effect: 'none' });
      const survey = surveys.get(name)!;
      const pending = state.pending.has(unit);
      const effect = pending ? 'unknown' : effectIn(unit, name);
      survey.pending ||= pending;
      survey.targeted ||= !state.plan?.holds.has(name) || preview.some(({ environment }) => environment?.name === name);
      if (!pending)
        survey.outcomes.push(
          ...(unit.result?.outcomes.filter(({ target }) => target.environment?.name === name) ?? []),
        );
      if (EFFECT_RANK.indexOf(effect) > EFFECT_RANK.indexOf(survey.effect)) survey.effect = effect;
    }
  }
  return surveys;
}

function effectIn({ result }: Unit, environment: string): Survey['effect'] {
  const preview = result?.previews.find((each) => each.environment === environment);
  if (preview?.problems.some(isError)) return 'fails';
  return preview?.unchanged ? 'none' : 'changes';
}

/** The worst-off workload that these outputs restarted or are about to, if any has not rolled out. */
export function unfinishedRollout(
  { outcomes }: Survey,
  { outputs, workloads }: Services,
): { workload: string; rollout: Exclude<Rollout, 'done'> | 'pending' } | undefined {
  const unfinished = outcomes
    .flatMap(({ objects }) => objects)
    .flatMap((object) => {
      const marked = outputs.get(object)?.annotations[ANNOTATION.restartPending] !== undefined;
      return workloads.usersOf(object).flatMap((user) => {
        const rollout = marked
          ? ('pending' as const)
          : Object.hasOwn(user.restartedFor, useOf(object))
            ? user.rollout
            : 'done';
        return rollout === 'done' ? [] : { workload: workloadKey(user), rollout };
      });
    })
    .sort((a, b) => a.workload.localeCompare(b.workload));
  return unfinished.find(({ rollout }) => rollout === 'failed' || rollout === 'degraded') ?? unfinished[0];
}
