import {
  passengerId,
  seatsTaken,
  shuttleId,
  type Passenger,
  type RunEvent,
  type RunState,
  type Shuttle,
} from '@shuttles/core';
import { formatTime } from '@shuttles/core/internal';
import { describeEvent, moneyIn, type Run } from '@shuttles/replay';
import { describePassenger, describeShuttle, runningFigures } from '@shuttles/replay/internal';
import type { RunPosition } from './arguments.js';
import { oneLine } from './output.js';
import { table } from './table.js';

const TYPE_WIDTH = 'DestinationInserted'.length;

export const eventLine = (event: RunEvent, run: Run): string =>
  `${String(event.seq).padStart(7)}  ${formatTime(event.time, run.started.calendar)}  ${event.type.padEnd(TYPE_WIDTH)}  ${oneLine(describeEvent(event, run))}`;

/** The same answer for a person and for a program. Only the one asked for is made. */
export interface Report {
  text(): string;
  json(): unknown;
}

interface StateAtTime {
  readonly run: Run;
  readonly state: RunState;
  readonly time: number;
}

const MOST_ROWS = 200;

const kilometres = (metres: number): string => `${(metres / 1000).toFixed(2)} km`;
const fare = (run: Run, micros: number | null): string => (micros === null ? '-' : moneyIn(run, micros));
const placeCell = (run: Run, node: number): string => run.placeName?.(node) ?? run.nodeName(node);
/** A record that names no vehicles has no driving, and no legs to split. */
const hasFleet = ({ started }: Run): boolean => !started.record || started.settings.fleet.size > 0;
const ids = (list: readonly string[]): string => list.join(', ') || '-';

function titled(heads: string[], alignment: string, rows: string[][]): string[] {
  return rows.length === 0 ? [] : [table([heads, ...rows], alignment)];
}

const leftOut = (count: number, what: string): string[] =>
  count > MOST_ROWS
    ? [`These are the first ${MOST_ROWS} of ${count} ${what}. Ask for one by its id, or for all with --json.`]
    : [];

function heading({ run, state, time }: StateAtTime): string {
  const { calendar } = run.started;
  if (state.seq === 0) return `Before the run, which begins at ${formatTime(run.started.time, calendar)}`;
  return `${formatTime(time, calendar)}, after event ${state.seq} of ${run.length}${run.finished ? '' : ' in an unfinished run'}`;
}

function totals({ run, state }: StateAtTime): string {
  const now = runningFigures(state);
  const rarer = Object.entries({
    'booked ahead': now.expected,
    'gave up': now.gaveUp,
    cancelled: now.cancelled,
    unroutable: now.unroutable,
    stranded: now.stranded,
  }).flatMap(([name, count]) => (count > 0 ? [`, ${count} ${name}`] : []));
  const usual = `${now.waiting} waiting, ${now.riding} riding, ${now.delivered} delivered (${now.late} late)`;
  const ofFleet = [
    ['Driven', `${kilometres(now.loadedMetres)} loaded, ${kilometres(now.emptyMetres)} empty`],
    [run.started.record ? 'Split by legs' : 'Charged', moneyIn(run, now.chargedMicros)],
  ];
  const people = ['Passengers', `${now.passengers} so far: ${usual}${rarer.join('')}`];
  return table(hasFleet(run) ? [people, ...ofFleet] : [people], 'll');
}

function shuttleTable({ run, time }: StateAtTime, shuttles: readonly Shuttle[]): string[] {
  const rows = shuttles.map((shuttle) => [
    shuttle.id,
    `${seatsTaken(shuttle)}/${shuttle.seats}`,
    String(shuttle.stops.length),
    describeShuttle(shuttle, time, run),
  ]);
  return titled(['Shuttle', 'Seats', 'Stops', 'Doing'], 'lrrl', rows);
}

function passengerTable({ run, time }: StateAtTime, passengers: readonly Passenger[]): string[] {
  const amounts: Record<string, (passenger: Passenger) => number | null> = {
    ...(hasFleet(run) && { Fare: ({ fareMicros }) => fareMicros, Solo: ({ request }) => request.soloMicros }),
    ...(typeof run.started.record?.chargeMicros === 'number' && {
      Charged: ({ request }) => request.record?.chargeMicros ?? null,
    }),
  };
  const rows = passengers.map((passenger) => [
    passenger.request.passenger,
    placeCell(run, passenger.request.origin),
    placeCell(run, passenger.request.destination),
    ...Object.values(amounts).map((amountOf) => fare(run, amountOf(passenger))),
    describePassenger(passenger, time, run),
  ]);
  const heads = Object.keys(amounts);
  return titled(['Passenger', 'From', 'To', ...heads, 'Status'], `lll${'r'.repeat(heads.length)}l`, rows);
}

function shuttleSections(moment: StateAtTime, id: string): string[] {
  const { run, state } = moment;
  const shuttle = state.shuttles.get(shuttleId(id));
  if (shuttle === undefined) return [oneLine(`Shuttle ${id} has not joined the fleet yet.`)];
  const stops = shuttle.stops.map(({ node, leg, alighting, boarding }, position) => [
    String(position + 1),
    placeCell(run, node),
    leg === null ? '-' : kilometres(leg.metres),
    fare(run, leg?.costMicros ?? null),
    ids(leg?.riders ?? []),
    ids(alighting),
    ids(boarding),
  ]);
  const riders = shuttle.riders.flatMap((rider) => state.passengers.get(rider.id) ?? []);
  return [
    ...shuttleTable(moment, [shuttle]),
    ...titled(['Stop', 'Node', 'Leg', 'Cost', 'Shared by', 'Off', 'On'], 'rlrrlll', stops),
    ...passengerTable(moment, riders),
  ];
}

function passengerSections(moment: StateAtTime, id: string): string[] {
  const { run, state } = moment;
  const passenger = state.passengers.get(passengerId(id));
  const latest = run.select({ passenger: id }).findLast((seq) => seq <= state.seq);
  if (latest === undefined) return [oneLine(`Passenger ${id} has not asked for a ride yet.`)];
  const standing = passenger ? passengerTable(moment, [passenger]) : [oneLine(`Passenger ${id}'s trip has ended.`)];
  return [...standing, `Their latest event:\n${eventLine(run.eventAt(latest), run)}`];
}

/** The names of the nodes where these shuttles are or will stop, and where these trips begin and end, by index. */
function namedPlaces(run: Run, shuttles: readonly Shuttle[], passengers: readonly Passenger[]): object {
  const nodes = [
    ...shuttles.flatMap(({ node, drive, stops }) => [node, drive?.to ?? node, ...stops.map((stop) => stop.node)]),
    ...passengers.flatMap(({ request }) => [request.origin, request.destination]),
  ];
  const names = nodes.map((node) => [node, run.placeName?.(node)]).filter(([, name]) => name !== undefined);
  return names.length === 0 ? {} : { placeNames: Object.fromEntries(names) };
}

/** The state at a place: all of it, or one shuttle and one passenger. */
export function stateReport(run: Run, place: RunPosition, only: { shuttle?: string; passenger?: string } = {}): Report {
  const state = run.stateAt(place.seq);
  const moment = { run, state, time: place.time ?? state.time };
  const { shuttle, passenger } = only;
  if (shuttle === undefined && passenger === undefined) {
    const sections = (): string[] => [
      heading(moment),
      totals(moment),
      ...shuttleTable(moment, [...state.shuttles.values()].slice(0, MOST_ROWS)),
      ...leftOut(state.shuttles.size, 'shuttles'),
      ...passengerTable(moment, [...state.passengers.values()].slice(0, MOST_ROWS)),
      ...leftOut(state.passengers.size, 'passengers'),
    ];
    const [shuttles, passengers] = [[...state.shuttles.values()], [...state.passengers.values()]];
    return {
      text: () => sections().join('\n\n'),
      json: () => ({ ...state, shuttles, passengers, ...namedPlaces(run, shuttles, passengers) }),
    };
  }
  const sections = (): string[] => [
    heading(moment),
    ...(shuttle === undefined ? [] : shuttleSections(moment, shuttle)),
    ...(passenger === undefined ? [] : passengerSections(moment, passenger)),
  ];
  const vehicle = shuttle === undefined ? undefined : (state.shuttles.get(shuttleId(shuttle)) ?? null);
  const rider = passenger === undefined ? undefined : (state.passengers.get(passengerId(passenger)) ?? null);
  return {
    text: () => sections().join('\n\n'),
    json: () => ({
      seq: state.seq,
      time: state.time,
      shuttle: vehicle,
      passenger: rider,
      ...namedPlaces(run, vehicle ? [vehicle] : [], rider ? [rider] : []),
    }),
  };
}
