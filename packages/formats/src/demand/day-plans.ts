import { InputError, metres, passengerId, seconds, type DemandRow, type WantedTrip } from '@shuttles/core';
import { grouped, groupedCount, quoted } from '@shuttles/core/internal';
import type { Point } from '@shuttles/roads';
import type { Kerb, Kerbs } from '@shuttles/roads/internal';
import { limits } from '../files/limits.js';
import type { XmlElement } from '../files/xml.js';
import { planeOf, sourcePlaneOf, type Crs, type ToPlane } from '../maps/projection.js';
import { unroutableWarnings, type Obstacle } from '../trips/unroutable.js';
import type { Demand, DemandOptions } from './read-demand.js';

/** A place as a simulator's file gives it. The first part that is on the map counts. */
export interface PlannedPlace {
  readonly link?: string | undefined;
  /** Metres from the link's start or, if negative, from its end; by default, its end. */
  readonly position?: number | 'middle' | undefined;
  readonly node?: string | undefined;
  /** In the file's coordinate system. */
  readonly point?: Point | undefined;
  readonly degrees?: Point | undefined;
  /** What it is called, where another file says where it is: `facility "7"`. */
  readonly name?: string | undefined;
}

/** It ends at `until`, and not before it has lasted `seconds`. With neither, it never ends. */
interface Stay {
  readonly until: number | undefined;
  readonly seconds: number | undefined;
}

interface PlannedMove {
  readonly from: PlannedPlace;
  readonly to: PlannedPlace;
  readonly isRide: boolean;
  readonly seconds: number | undefined;
  /** Metres a second, for a move that does not say how long it takes. */
  readonly speed: number;
}

export type Stage = Stay | PlannedMove;

export const DRIVING_SPEED = 30 / 3.6;
/** How much longer a way is than the straight line, as MATSim assumes. */
const WINDING = 1.3;

/** Names someone's ride after their `earlier` ones: "Ann", "Ann#2". No ride gets the id of another person. */
export function createRideNamer(people: Iterable<string>): (person: string, earlier: number) => string {
  const taken = new Set(people);
  return (person, earlier) => {
    let id = person;
    for (let number = earlier + 1; earlier > 0 && taken.has(id); number++) id = `${person}#${number}`;
    taken.add(id);
    return id;
  };
}

/** Gathers people's plans for the day, from MATSim or SUMO, and makes demand of the rides in them. */
export class DayPlans {
  /** Facilities and stops, by their `name`. */
  readonly places = new Map<string, PlannedPlace>();
  private readonly notes = new Set<string>();
  private readonly plans = new Map<string, readonly Stage[]>();
  private readonly otherModes = new Set<string>();
  private rides = 0;

  constructor(
    private readonly file: string,
    private readonly modes: readonly string[],
  ) {}

  /** Whether a move by any of these modes is a ride. SUMO names one fleet of taxis as `taxi:north`. */
  isRide(modes: readonly string[]): boolean {
    if (modes.some((mode) => this.modes.includes(mode) || this.modes.includes(mode.split(':')[0]!))) return true;
    if (this.otherModes.size < 20) for (const mode of modes) this.otherModes.add(quoted(mode));
    return false;
  }

  add(source: XmlElement, person: string, stages: readonly Stage[]): void {
    const rides = stages.filter((stage) => 'isRide' in stage && stage.isRide).length;
    if (rides === 0) return;
    if (this.plans.has(person)) throw source.fault(`two people have the id ${quoted(person)}`);
    if (person.length > limits.idCharacters)
      throw source.fault(`an id is longer than the limit of ${limits.idCharacters} characters`, 'Shorten it.');
    this.checkRoom(source, rides);
    this.rides += rides;
    this.plans.set(person, stages);
  }

  note(warning: string): void {
    this.notes.add(`${this.file}: ${warning}.`);
  }

  checkRoom(source: XmlElement, rides: number): void {
    if (this.rides + rides <= limits.tableRows) return;
    const problem = `there are more rides than the limit of ${grouped(limits.tableRows)}`;
    throw source.fault(problem, 'Take a sample of the people.');
  }

  /** `crs` is that of the plans' points, where it is not the network's. */
  async demand(kerbs: Kerbs, options: DemandOptions, crs?: Crs): Promise<Demand> {
    const { file } = this;
    if (this.rides === 0) {
      const found = this.otherModes.size > 0 ? `; it has ${[...this.otherModes].join(', ')}` : '';
      const problem = `nobody in it travels by ${this.modes.join(' or ')}${found}`;
      throw new InputError({ file, problem, remedy: 'Name the modes that shuttles serve with demand.modes.' });
    }
    const alike = [...this.otherModes].filter((mode) => /drt|taxi/i.test(mode) && !/walk|fallback/i.test(mode));
    if (alike.length > 0 && options.modes === undefined)
      this.note(`trips by ${alike.join(' and ')} are not taken as rides. To serve them, name them in demand.modes`);
    const placing = new Placing(kerbs, this.places, options.maxSnap, {
      point: await sourcePlaneOf(kerbs.original, crs, file),
      degrees: await planeOf(kerbs.original),
    });
    const rows: DemandRow[] = [];
    const nameRide = createRideNamer(this.plans.keys());
    let estimated = 0;
    for (const [person, stages] of this.plans) {
      for (const [count, { move, time, isEstimate }] of timedRides(stages, placing).entries()) {
        const who = {
          passenger: passengerId(nameRide(person, count)),
          row: rows.length,
          party: 1,
          appears: seconds(time),
        };
        rows.push({ ...who, ...tripOf(move, time, placing, options.patience), ...(count > 0 && { person }) });
        estimated += Number(isEstimate);
      }
    }
    // A ride with no time comes with the first, so that it does not start the clock early.
    const first = rows.reduce((earliest, { appears }) => Math.min(earliest, appears), Infinity);
    for (const row of rows) if (row.appears === Infinity) row.appears = seconds(first === Infinity ? 0 : first);
    const cause = 'since the plan does not say how long an earlier leg takes';
    if (estimated > 0) this.note(`estimated the time of ${groupedCount(estimated, 'ride')}, ${cause}`);
    return { rows, warnings: [...this.notes, ...unroutableWarnings(file, rows)] };
  }
}

interface TimedRide {
  readonly move: PlannedMove;
  readonly time: number;
  readonly isEstimate: boolean;
}

function timedRides(stages: readonly Stage[], placing: Placing): TimedRide[] {
  const rides: TimedRide[] = [];
  let known = 0;
  // The moves of unknown length since the last fixed time. They count only if no fixed time follows.
  let unknown: PlannedMove[] = [];
  for (const stage of stages) {
    if ('until' in stage) {
      known = Math.max(known + (stage.seconds ?? 0), stage.until ?? (stage.seconds === undefined ? Infinity : 0));
      if (stage.until !== undefined) unknown = [];
      continue;
    }
    if (stage.isRide) {
      const guess = unknown.reduce(
        (sum, { from, to, speed }) => sum + (WINDING * placing.between(from, to)) / speed,
        0,
      );
      rides.push({ move: stage, time: known + Math.round(guess), isEstimate: unknown.length > 0 });
    }
    if (stage.seconds === undefined) unknown.push(stage);
    else known += stage.seconds;
  }
  return rides;
}

type PlacedTrip = Omit<WantedTrip, 'passenger' | 'row' | 'party' | 'appears'>;

function tripOf({ from, to }: PlannedMove, time: number, placing: Placing, patience: number): PlacedTrip | Obstacle {
  if (time === Infinity) return { reason: 'impossible_times', detail: 'what comes before this ride has no end' };
  const [origin, destination] = [placing.kerbOf(from, 'origin'), placing.kerbOf(to, 'destination')];
  if ('reason' in origin) return origin;
  if ('reason' in destination) return destination;
  if (origin.node === destination.node)
    return { reason: 'same_place', detail: 'origin and destination are one place on the map' };
  return {
    origin: origin.node,
    destination: destination.node,
    x: metres(origin.x),
    y: metres(origin.y),
    givesUp: seconds(time + patience),
    arriveBy: null,
    bookedAt: null,
    cancelsAt: null,
  };
}

class Placing {
  private linkMetres: Map<string, number> | undefined;

  constructor(
    private readonly kerbs: Kerbs,
    private readonly places: ReadonlyMap<string, PlannedPlace>,
    private readonly maxSnap: number,
    private readonly planes: Readonly<Record<'point' | 'degrees', ToPlane | null>>,
  ) {}

  /** Its `x` and `y` are where the person stands. */
  kerbOf(given: PlannedPlace, end: string): Pick<Kerb, 'node' | 'x' | 'y'> | Obstacle {
    const place = this.resolved(given);
    const named = this.onLink(place) ?? this.atNode(place);
    if (named !== undefined) return named;
    const point = this.pointOf(place);
    const kerb = point && this.kerbs.nearest(point.x, point.y, this.maxSnap);
    if (point && kerb) return { node: kerb.node, ...point };
    return { reason: 'off_map', detail: `the ${end}${this.whyOff(place, point !== undefined)}` };
  }

  /** Metres by air, or 0 where a place is not known. It cuts no road. */
  between(...places: [PlannedPlace, PlannedPlace]): number {
    const [one, other] = places.map((given) => {
      const place = this.resolved(given);
      return this.pointOf(place) ?? this.onLink({ link: place.link }) ?? this.atNode(place);
    });
    return one && other ? Math.hypot(one.x - other.x, one.y - other.y) : 0;
  }

  private resolved(place: PlannedPlace): PlannedPlace {
    const listed = this.places.get(place.name ?? '');
    return listed === undefined
      ? place
      : { ...listed, link: place.link ?? listed.link, point: place.point ?? listed.point };
  }

  private onLink({ link, position }: PlannedPlace): Kerb | undefined {
    if (link === undefined) return undefined;
    if (position === undefined) return this.kerbs.endOfLink(link);
    return this.kerbs.onLink(link, position === 'middle' ? this.lengthOf(link) / 2 : position);
  }

  private atNode({ node }: PlannedPlace): Kerb | undefined {
    return node === undefined ? undefined : this.kerbs.named(node);
  }

  private lengthOf(link: string): number {
    if (this.linkMetres === undefined) {
      const lengths = (this.linkMetres = new Map<string, number>());
      const { id, metres } = this.kerbs.original.edges;
      id?.forEach((name, edge) => lengths.set(name, (lengths.get(name) ?? 0) + metres[edge]!));
    }
    return this.linkMetres.get(link) ?? 0;
  }

  private pointOf({ point, degrees }: PlannedPlace): Point | undefined {
    return point ? this.planes.point?.(point.x, point.y) : degrees && this.planes.degrees?.(degrees.x, degrees.y);
  }

  private whyOff({ link, node, point, degrees, name }: PlannedPlace, isProjected: boolean): string {
    const at = point ?? degrees;
    if (at && isProjected) return ` (${at.x}, ${at.y}) is over ${this.maxSnap} m from any road (demand.maxSnap)`;
    if (point) return ` (${point.x}, ${point.y}) is in an unknown coordinate system; name it with demand.crs`;
    if (degrees) return ' is in degrees, and the map does not say where on Earth it lies (network.crs)';
    if (link)
      return `, link ${quoted(link)}, is not on the map, or not among the roads that network.vehicle can drive there and back`;
    if (node) return `, node ${quoted(node)}, is not on the map`;
    return name ? `, ${name}, is not known; name the file that lists it with demand.places` : ' is not given';
  }
}
