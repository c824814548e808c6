import {
  isUnroutable,
  metres,
  seconds,
  type DemandRow,
  type EventOf,
  type RoadMap,
  type UnroutableTrip,
  type WantedTrip,
} from '@shuttles/core';
import { keyedRandom, withOptionalFields, type Zone } from '@shuttles/core/internal';
import type { Demand } from '@shuttles/formats';
import { pointsInZone, projectionBetween, unroutableWarnings } from '@shuttles/formats/internal';
import type { Run } from '@shuttles/replay';
import { edgeLine } from '@shuttles/replay/internal';
import { openRun } from '@shuttles/replay/node';
import type { Point } from '@shuttles/roads';
import type { Kerb, Kerbs } from '@shuttles/roads/internal';
import type { Scenario } from '../scenario/load-scenario.js';

function rejectedRow(event: EventOf<'RequestRejected'>): UnroutableTrip {
  const { passenger, row, party, appears, reason, detail, person } = event;
  return { passenger, row, party, appears, reason, detail, ...(person !== undefined && { person }) };
}

/** What a run's passengers wanted, in the input's order and on the run's own map. What became of them is left behind. */
async function rowsOf(run: Run, patience: number): Promise<DemandRow[]> {
  const { source, inputs } = run.started;
  const usual = (inputs['demand'] as { patience?: number } | undefined)?.patience ?? NaN;

  function wanted(trip: WantedTrip): WantedTrip {
    const { passenger, row, party, appears, origin, destination, x, y, arriveBy, bookedAt, cancelsAt } = trip;
    const ownLimit = source !== 'import' && trip.givesUp !== seconds(appears + usual);
    const givesUp = ownLimit ? trip.givesUp : seconds(appears + patience);
    const copy = { passenger, row, party, appears, origin, destination, x, y, givesUp, arriveBy, bookedAt, cancelsAt };
    return withOptionalFields(copy, trip);
  }

  const rows = new Map<string, DemandRow>();
  for await (const events of run.batches({ types: ['RideRequested', 'RequestRejected', 'PassengerCancelled'] })) {
    for (const event of events) {
      if (event.type === 'RideRequested') rows.set(event.passenger, wanted(event));
      else if (event.type === 'RequestRejected')
        rows.set(event.passenger, event.trip ? wanted(event.trip) : rejectedRow(event));
      else if (event.type === 'PassengerCancelled') {
        const trip = rows.get(event.passenger);
        if (trip && !isUnroutable(trip)) trip.cancelsAt ??= event.time;
      }
    }
  }
  return [...rows.values()].sort((one, other) => one.row - other.row);
}

const SPOT_SPACING_METRES = 50;
/** The two ends of a ride within one zone may fall together. */
const MOST_DRAWS = 8;

/** Points at even steps along all the streets where one may stop. */
function spotsOn(map: RoadMap): Point[] {
  const spots: Point[] = [];
  let ahead = SPOT_SPACING_METRES / 2;
  for (let edge = 0; edge < map.edges.from.length; edge++) {
    const line = map.edges.noStop?.[edge] ? [] : edgeLine(map, edge);
    for (let at = 0; at + 3 < line.length; at += 2) {
      const [x, y, east, north] = [line[at]!, line[at + 1]!, line[at + 2]! - line[at]!, line[at + 3]! - line[at + 1]!];
      const length = Math.hypot(east, north);
      for (; ahead < length; ahead += SPOT_SPACING_METRES)
        spots.push({ x: x + (east * ahead) / length, y: y + (north * ahead) / length });
      ahead -= length;
    }
  }
  return spots;
}

/** From one map's plane into another's. Null where the point has no place there. */
type Carry = (x: number, y: number) => Point | null;

async function carryingBetween(from: RoadMap, to: RoadMap): Promise<Carry> {
  if (from.crs === to.crs) return (x, y) => ({ x, y });
  return from.crs === null || to.crs === null ? () => null : projectionBetween(from.crs, to.crs);
}

/**
 * The zones that stand for their rides' places. A record's zone is one node; where a record has points, each has its own.
 * A simulation has already given its passengers their places.
 */
function zonesAsPlaces(run: Run, rows: readonly DemandRow[]): Map<string, Zone> {
  const { zones = [], nodes, edges } = run.map();
  const nodesByZone = new Map<string | undefined, Set<number>>(zones.map(({ id }) => [id, new Set()]));
  for (const row of run.started.source === 'import' ? rows : []) {
    if (isUnroutable(row)) continue;
    nodesByZone.get(row.originZone)?.add(row.origin);
    nodesByZone.get(row.destinationZone)?.add(row.destination);
  }
  const isPlace = ({ id }: Zone): boolean => {
    const used = [...nodesByZone.get(id)!];
    return edges.from.length > 0 ? used.length === 1 : used.some((node) => nodes.id[node] === id);
  };
  return new Map(zones.filter(isPlace).map((zone) => [zone.id, zone]));
}

/** A place on the new map, and where the passenger stands. */
type CarriedPlace = Pick<Kerb, 'node' | 'x' | 'y'>;

/** Puts the trips of one run on another's map. */
class Transfer {
  private readonly unplaced: ReadonlySet<number>;
  private readonly spotsByZone = new Map<Zone, Point[]>();
  private spots: Point[] | undefined;

  constructor(
    private readonly run: Run,
    private readonly zones: ReadonlyMap<string, Zone>,
    private readonly carry: Carry,
    private readonly kerbs: Kerbs,
    private readonly scenario: Scenario,
  ) {
    this.unplaced = new Set(run.map().unplaced);
  }

  rowFor(trip: WantedTrip): DemandRow {
    const { passenger, row, party, appears, person } = trip;
    const refused = (reason: string, detail: string): UnroutableTrip => ({
      ...{ passenger, row, party, appears, reason, detail },
      ...(person !== undefined && { person }),
    });
    const origin = this.placeOf(trip, 'origin', 0);
    if (typeof origin === 'string') return refused('off_map', origin);
    for (let draw = 1; draw <= MOST_DRAWS; draw++) {
      const destination = this.placeOf(trip, 'destination', draw);
      if (typeof destination === 'string') return refused('off_map', destination);
      if (destination.node === origin.node) continue;
      return { ...trip, origin: origin.node, destination: destination.node, x: metres(origin.x), y: metres(origin.y) };
    }
    return refused('same_place', 'origin and destination are the same place on the map');
  }

  /** Or why there is none. */
  private placeOf(trip: WantedTrip, end: 'origin' | 'destination', draw: number): CarriedPlace | string {
    const { kerbs, run } = this;
    const { seed, demand } = this.scenario;
    const { nodes, edges } = run.map();
    const [node, zoneId] = [trip[end], trip[`${end}Zone`]];
    const zone = edges.from.length > 0 || nodes.id[node] === zoneId ? this.zones.get(zoneId ?? '') : undefined;
    const spots = zone ? this.spotsIn(zone) : [];
    const spot = spots[Math.floor(keyedRandom(seed, `zone of ${trip.passenger}`, draw) * spots.length)];
    if (spot) return kerbs.nearest(spot.x, spot.y) ?? `the ${end} has no street`;

    const at = this.unplaced.has(node) ? null : this.carry(nodes.x[node]!, nodes.y[node]!);
    const stands = at && end === 'origin' ? this.carry(trip.x, trip.y) : at;
    const namesake = kerbs.named(nodes.id[node]!);
    if (at === null || stands === null)
      return namesake ?? `the ${end}, ${nodes.id[node]}, has no position, and is no node of the map`;
    const isSame = namesake && Math.hypot(namesake.x - at.x, namesake.y - at.y) < 1;
    const kerb = isSame ? namesake : kerbs.nearest(stands.x, stands.y, demand.maxSnap);
    if (kerb) return { node: kerb.node, x: stands.x, y: stands.y };
    return zone
      ? `the ${end}, ${zone.name}, has no street of the map`
      : `the ${end} is over ${demand.maxSnap} m from any road`;
  }

  private spotsIn(zone: Zone): Point[] {
    let found = this.spotsByZone.get(zone);
    if (found === undefined) {
      const carried = (ring: readonly number[]): number[] =>
        ring.flatMap((x, at) => {
          const corner = at % 2 === 0 ? this.carry(x, ring[at + 1]!) : null;
          return corner ? [corner.x, corner.y] : [];
        });
      found = pointsInZone({ ...zone, rings: zone.rings.map(carried) }, (this.spots ??= spotsOn(this.kerbs.original)));
      this.spotsByZone.set(zone, found);
    }
    return found;
  }
}

/** Everyone who asked for a ride in a run, as demand on any map. A row that was no trip there is none here. */
export async function demandOfRun(folder: string, kerbs: Kerbs, scenario: Scenario): Promise<Demand> {
  const warnings: string[] = [];
  const run = openRun(folder, { onWarning: (message) => warnings.push(message) });
  const { calendar, settings } = run.started;
  const wanted = await rowsOf(run, scenario.demand.patience);
  const transfer = new Transfer(
    run,
    zonesAsPlaces(run, wanted),
    await carryingBetween(run.map(), kerbs.original),
    kerbs,
    scenario,
  );
  const rows = wanted.map((row) => (isUnroutable(row) ? row : transfer.rowFor(row)));
  const { crs, zones } = run.map();
  if (zones === undefined && wanted.some((row) => !isUnroutable(row) && row.originZone && run.map().unplaced))
    warnings.push(`${folder} names its places, and has no shapes for them. If they are zones, import it with --zones.`);
  else if ((crs === null) !== (kerbs.original.crs === null))
    warnings.push(`Of ${folder} and the map, only one is tied to the Earth, so places are matched by their ids.`);
  const [theirs, ours] = [settings.tariff.currency, scenario.tariff.currency];
  if (theirs !== ours)
    warnings.push(`${folder} is in ${theirs}, and this run in ${ours}. Set tariff.currency to compare their fares.`);
  return { rows, warnings: [...warnings, ...unroutableWarnings(folder, rows)], ...(calendar && { calendar }) };
}
