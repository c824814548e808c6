import { InputError, type Policy, type RunState, type Settings } from '@shuttles/core';
import { loadPolicy, type ChosenPolicy } from '../prepare/policy.js';
import { settingsOf } from '../prepare/settings.js';
import type { Written } from '@shuttles/core/internal/keys';
import { decode, faultAt, isWithin, locate, type Origin } from '../scenario/origin.js';
import { changesIn, flagsOf, withChanges, type KeyChange, type Overrides } from '../scenario/overrides.js';
import { Decisions } from '../scenario/scenario-keys.js';

const CHANGEABLE =
  'A fork can change seed, policy.*, costs.*, fleet.size, fleet.idle, fleet.sightRadius and fleet.dwell.';

const FIXED: readonly (readonly [key: string, reason: string])[] = [
  ['network', 'the past was driven on this map'],
  ['demand', "its passengers come from the parent's log (--without leaves one out)"],
  ['tariff', 'fares already quoted and charged rest on it'],
  ['start', 'the run has already started'],
  ['fleet.seats', 'the shuttles are already on the road'],
  ['fleet.start', 'the shuttles are already on the road'],
  ['fleet.wheelchairs', 'the shuttles are already on the road'],
  ['fleet.file', 'the shuttles are already on the road'],
  ['stops', 'they are part of the map'],
];

function refuseFixedKeys(changes: readonly KeyChange[], origin: Origin): void {
  for (const { key } of changes) {
    const reason = FIXED.find(([fixed]) => isWithin(key, fixed) || isWithin(fixed, key))?.[1];
    if (reason !== undefined)
      throw faultAt(
        origin,
        key,
        `a fork cannot change this: ${reason}.`,
        `${CHANGEABLE} For the rest, start a new run.`,
      );
  }
}

function asWritten({ seed, fleet, costs, policy: { name, sha256, ...figures } }: Settings): Written {
  return { seed, fleet, costs, policy: sha256 === null ? { name, ...figures } : figures };
}

/** A log names a policy's file only by its hash, and reading a log never loads code. */
function refuseMissingPolicy({ policy }: Settings, changes: readonly KeyChange[]): void {
  const named = changes.some(({ key, value }) => ['policy.name', 'policy.file'].includes(key) && value !== null);
  if (policy.sha256 === null || named) return;
  throw new InputError({
    problem: `the run used the policy "${policy.name}" from a file, whose SHA-256 is ${policy.sha256}.`,
    remedy: 'Give that file again with --policy, or choose a built-in policy with --set policy.name=fair.',
  });
}

function refuseVoidingPromises(state: RunState, settings: Settings, policy: Policy): void {
  const holders = [...state.shuttles.values()].flatMap(({ riders }) =>
    riders.filter(({ promises }) => promises !== null),
  );
  const [first] = holders;
  if (first === undefined) return;
  const before = state.settings;
  const samePolicy = settings.policy.name === before.policy.name && settings.policy.sha256 === before.policy.sha256;
  const threat =
    settings.fleet.dwell !== before.fleet.dwell
      ? 'another fleet.dwell'
      : !samePolicy && !policy.promises && `the policy ${policy.name}, which makes no promises,`;
  if (threat === false) return;
  const others = holders.length === 1 ? '' : ` and ${holders.length - 1} more`;
  throw new InputError({
    problem: `${threat} could void the promises already made to passenger ${first.id}${others}.`,
    remedy: 'Fork where nobody is booked or aboard, such as at --seq 1.',
  });
}

/** The settings and the policy from the fork on. The fleet is smaller by those `withdrawn`, unless its size is set. */
export async function forkSettings(
  state: RunState,
  overrides: Overrides,
  withdrawn: number,
): Promise<ChosenPolicy & { settings: Settings }> {
  const changes = await changesIn(overrides);
  const origin = { lines: [], flags: flagsOf(changes) };
  refuseFixedKeys(changes, origin);
  const fleet = { ...state.settings.fleet, size: state.settings.fleet.size - withdrawn };
  if (fleet.size === 0 && !changes.some(({ key }) => key === 'fleet.size'))
    throw new InputError({
      problem: 'no shuttle would be left.',
      remedy: 'Keep one, or add new ones with --set fleet.size=N.',
    });
  const decisions = decode(Decisions, withChanges(asWritten({ ...state.settings, fleet }), changes), origin);
  refuseMissingPolicy(state.settings, changes);
  const { name, file } = decisions.policy;
  const chosen = await loadPolicy({ name, file: locate(file, 'policy.file', origin) });
  const { tariff, network } = state.settings;
  const settings = { ...settingsOf(decisions, chosen, tariff), ...(network && { network }) };
  refuseVoidingPromises(state, settings, chosen.policy);
  return { ...chosen, settings };
}
