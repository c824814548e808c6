import { initialState, isUnroutable, priceLeg, seconds } from '@shuttles/core';
import type { Fact, Micros, PassengerId, Roads, RunEvent, RunState, Seconds, Shuttle, ShuttleId } from '@shuttles/core';
import { aerialMetres, applyEvent, costOf, nextStep, settleFare } from '@shuttles/core/internal';
import type { RecordedDrive, RecordedStop, Recording } from '@shuttles/formats/internal';
import type { Happening } from './happenings.js';

function known<Value>(value: Value | undefined, name: string): Value {
  if (value === undefined) throw new Error(`the recording is inconsistent: it does not account for ${name}.`);
  return value;
}

/** Turns a recording's happenings into events. The reducer keeps the state, and core's rules price the legs. */
export class Retelling {
  readonly state: RunState = initialState();
  private readonly recordedFares = new Map<PassengerId, Micros | null>();
  private events: RunEvent[] = [];
  private time: Seconds = seconds(0);

  constructor(private readonly roads: Roads) {}

  /** One step that needs no working out. */
  step(time: Seconds, facts: readonly Fact[]): RunEvent[] {
    this.begin(time);
    for (const fact of facts) this.record(fact);
    return this.events;
  }

  tell(happening: Happening): RunEvent[] {
    this.begin(happening.time);
    switch (happening.kind) {
      case 'request':
        this.request(happening.row);
        break;
      case 'appearance':
        this.record({ type: 'PassengerAppeared', passenger: happening.ride.passenger });
        break;
      case 'givingUp':
        this.record({ type: 'PassengerGaveUp', passenger: happening.ride.passenger, reason: 'unserved' });
        break;
      case 'departure':
        this.depart(happening.shuttle, happening.drive);
        break;
      case 'arrival':
        this.arrive(happening.shuttle, happening.drive);
        break;
      case 'stop':
        if (happening.drive !== undefined) this.arrive(happening.shuttle, happening.drive);
        this.stop(known(this.state.shuttles.get(happening.shuttle), happening.shuttle), happening.leg, happening.stop);
    }
    return this.events;
  }

  private begin(time: Seconds): void {
    this.events = [];
    this.time = time;
  }

  private record(fact: Fact): void {
    const { seq, step } = this.state;
    const stepBefore = this.events.length === 0 ? step : step - 1;
    for (const event of nextStep({ seq, step: stepBefore }, this.time, [fact])) {
      applyEvent(this.state, event);
      this.events.push(event);
    }
  }

  private request(row: Recording['rows'][number]): void {
    if (isUnroutable(row)) return this.record({ type: 'RequestRejected', ...row });
    const { recordedMicros, ...request } = row;
    this.recordedFares.set(row.passenger, recordedMicros);
    this.record({
      type: 'RideRequested',
      ...request,
      soloMicros: costOf(row.directMetres, this.state.settings.tariff),
    });
  }

  private depart(shuttle: ShuttleId, { from, to, metres, arrives, edges }: RecordedDrive): void {
    this.record({ type: 'ShuttleDeparted', shuttle, purpose: 'recorded', from, to, metres, arrives, edges });
  }

  private arrive(shuttle: ShuttleId, { to, metres }: RecordedDrive): void {
    this.record({ type: 'ShuttleArrived', shuttle, node: to, metres });
  }

  private stop({ id: shuttle, sinceStop, riders }: Shuttle, leg: number, stop: RecordedStop): void {
    const { tariff } = this.state.settings;
    const { node, readyAt } = stop;
    const stretch = { from: sinceStop.node, to: node, metres: sinceStop.metres, seconds: sinceStop.seconds };
    this.record({ type: 'LegCompleted', shuttle, leg, ...priceLeg(stretch, riders, tariff), readyAt });
    for (const passenger of stop.alighting) {
      const rider = known(
        riders.find(({ id }) => id === passenger),
        passenger,
      );
      this.record({
        type: 'PassengerAlighted',
        shuttle,
        passenger,
        node,
        rideMetres: rider.riddenMetres,
        lateSeconds: seconds(0),
        ...settleFare(rider, tariff),
        recordedMicros: this.recordedFares.get(passenger) ?? null,
      });
    }
    for (const passenger of stop.boarding) {
      const { party, x, y, directMetres, soloMicros } = known(this.state.passengers.get(passenger), passenger).request;
      const walkMetres = aerialMetres(this.roads, x, y, node);
      this.record({
        type: 'PassengerBoarded',
        shuttle,
        passenger,
        party,
        node,
        walkMetres,
        directMetres,
        soloMicros,
        readyAt,
      });
    }
  }
}
