import { defaultSettings, FORMAT_VERSION, seconds } from '@shuttles/core';
import type { Fact, PassengerId, Roads, RunEvent, Settings, Tariff, FactOf } from '@shuttles/core';
import type { RecordedVehicle, Recording } from '@shuttles/formats/internal';
import { happeningsOf } from './happenings.js';
import { Retelling } from './retelling.js';

export interface RecordingContext extends Pick<FactOf<'RunStarted'>, 'map' | 'inputs'> {
  readonly tariff: Tariff;
  readonly roads: Roads;
}

/** Records do not state seats, so the fleet gets as many as its fullest vehicle needed. */
function seatsNeeded({ rows, vehicles }: Recording): number {
  const partyOf = new Map(rows.map((row) => [row.passenger, row.party]));
  const people = (ids: readonly PassengerId[]): number => ids.reduce((sum, id) => sum + (partyOf.get(id) ?? 0), 0);
  const fullest = (most: number, { tasks }: RecordedVehicle): number => {
    let aboard = 0;
    for (const task of tasks) {
      if (task.kind === 'stop') aboard += people(task.boarding) - people(task.alighting);
      most = Math.max(most, aboard);
    }
    return most;
  };
  return vehicles.reduce(fullest, 1);
}

const settingsOf = (recording: Recording, tariff: Tariff): Settings => ({
  seed: 0,
  fleet: {
    size: recording.vehicles.length,
    seats: seatsNeeded(recording),
    idle: 'park',
    sightRadius: 0,
    dwell: seconds(0),
  },
  policy: { ...defaultSettings.policy, name: 'recorded' },
  tariff,
});

/** A recording as the steps of a run, from RunStarted to RunFinished. */
export function* stepsOfRecording(recording: Recording, context: RecordingContext): Generator<RunEvent[]> {
  const { map, inputs, tariff, roads } = context;
  const { distances, vehicles } = recording;
  const settings = settingsOf(recording, tariff);
  const happenings = happeningsOf(recording);
  const retelling = new Retelling(roads);
  const { state } = retelling;

  yield retelling.step(happenings[0]?.time ?? seconds(0), [
    { type: 'RunStarted', format: FORMAT_VERSION, source: 'import', distances, settings, map, inputs },
    ...vehicles.map(({ id, start }): Fact => ({
      type: 'ShuttleAdded',
      shuttle: id,
      node: start,
      seats: settings.fleet.seats,
    })),
  ]);
  for (const happening of happenings) yield retelling.tell(happening);
  const stranded = [...state.passengers.keys()].map((passenger): Fact => ({
    type: 'PassengerStranded',
    passenger,
    reason: 'record_ends',
  }));
  if (stranded.length > 0) yield retelling.step(state.time, stranded);
  yield retelling.step(state.time, [{ type: 'RunFinished', events: state.seq + 1 }]);
}
