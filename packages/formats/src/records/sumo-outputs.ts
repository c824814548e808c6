import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { InputError } from '@shuttles/core';
import { grouped, groupedCount, quoted } from '@shuttles/core/internal';
import { createRideNamer, type PlannedPlace } from '../demand/day-plans.js';
import { modesOf, onEdge, placedStages, stopVisitors } from '../demand/sumo-persons.js';
import { limits } from '../files/limits.js';
import { readXml, xmlRootOf, type XmlElement } from '../files/xml.js';
import { edgeOfLane } from '../maps/graphs/sumo-network.js';

/** A `<ride>` of the trip info. What had not happened when the run ended is undefined. */
export interface SumoRide {
  readonly passenger: string;
  readonly person: string;
  readonly line: number;
  readonly appears: number | undefined;
  readonly waited: number;
  readonly vehicle: string | undefined;
  readonly pickup: number | undefined;
  readonly dropoff: number | undefined;
  /** So far, for someone still aboard. */
  readonly metres: number | undefined;
  readonly seconds: number;
  readonly from: PlannedPlace;
  readonly to: PlannedPlace;
}

export interface SumoStop extends PlannedPlace {
  readonly started: number;
  readonly ended: number;
}

export interface SumoTaxi {
  readonly id: string;
  start?: PlannedPlace;
  departs?: number | undefined;
  /** How long it was in the run, and how far it drove. */
  seconds?: number | undefined;
  metres?: number | undefined;
  /** With the time when it left each edge: Infinity where it did not, or that is not known. */
  route: readonly { readonly link: string; readonly exit: number }[];
  stops: SumoStop[];
}

export interface SumoOutputs {
  readonly rides: readonly SumoRide[];
  readonly taxis: readonly SumoTaxi[];
  readonly warnings: readonly string[];
}

/** A folder's XML files, by the name of their outermost element. */
export async function xmlFilesIn(folder: string): Promise<(...roots: string[]) => string[]> {
  const files: { file: string; root: string }[] = [];
  for (const name of (await readdir(folder)).sort())
    files.push({ file: join(folder, name), root: (await xmlRootOf(join(folder, name))) ?? '' });
  return (...roots) => files.filter(({ root }) => roots.includes(root)).map(({ file }) => file);
}

/** SUMO writes -1 for what has not happened. */
const isStated = (element: XmlElement, attribute: string): boolean => /^[^-]/.test(element.attributes[attribute] ?? '');
const timeIn = (element: XmlElement, attribute: string): number | undefined =>
  isStated(element, attribute) ? element.time(attribute) : undefined;
const lengthIn = (element: XmlElement, attribute: string): number | undefined =>
  isStated(element, attribute) ? element.number(attribute) : undefined;

type TripInfoRide = Omit<SumoRide, 'passenger' | 'person' | 'from' | 'to'> & {
  readonly arrivalPos: number | undefined;
};

function ridesIn(person: XmlElement): TripInfoRide[] {
  const rides: TripInfoRide[] = [];
  let now = timeIn(person, 'depart');
  for (const stage of person.children) {
    const [pickup, dropoff] = [timeIn(stage, 'depart'), timeIn(stage, 'arrival')];
    if (stage.name === 'ride') {
      const waited = timeIn(stage, 'waitingTime') ?? 0;
      const [vehicle, appears] =
        pickup === undefined ? [undefined, now] : [stage.need('vehicle'), Math.max(0, pickup - waited)];
      if (dropoff !== undefined && dropoff < (pickup ?? Infinity)) throw stage.fault('this ride ends before it begins');
      const [metres, arrivalPos] = [lengthIn(stage, 'routeLength'), lengthIn(stage, 'arrivalPos')];
      const seconds = timeIn(stage, 'duration') ?? 0;
      rides.push({ line: stage.line, appears, waited, vehicle, pickup, dropoff, metres, seconds, arrivalPos });
    }
    if (stage.attributes['arrival'] !== undefined && now !== undefined) now = dropoff;
  }
  return rides;
}

function routeOf(vehicle: XmlElement): SumoTaxi['route'] {
  const routes = [vehicle, ...vehicle.childrenNamed('routeDistribution')].flatMap((each) =>
    each.childrenNamed('route'),
  );
  const last = routes.at(-1);
  if (last === undefined) return [];
  const exits = last.find('exitTimes')?.split(' ') ?? [];
  return last
    .need('edges')
    .trim()
    .split(/\s+/)
    .map((link, i) => ({ link, exit: /^\d/.test(exits[i] ?? '') ? last.time('exitTimes', exits[i])! : Infinity }))
    .filter(({ link }) => !link.startsWith(':'));
}

function stopOf(element: XmlElement): SumoStop[] {
  const started = timeIn(element, 'started');
  if (started === undefined) return [];
  const place = onEdge(element);
  const position = lengthIn(element, 'pos') ?? place?.position;
  return [{ ...place, position, started, ended: timeIn(element, 'ended') ?? Infinity }];
}

interface PlannedRide {
  readonly from: PlannedPlace;
  readonly to: PlannedPlace;
  readonly byTaxi: boolean;
}

const plannedRides = (person: XmlElement): PlannedRide[] =>
  placedStages(person).flatMap(({ stage, from, to }) => {
    const byTaxi = modesOf(stage, person).some((mode) => /^taxi(:|$)/.test(mode));
    return stage.name === 'ride' || (stage.name === 'personTrip' && byTaxi) ? [{ from, to, byTaxi }] : [];
  });

/** Gathers what SUMO's files say of its taxis and their riders. The trip info comes first, since it says who they are. */
class Outputs {
  private readonly ridesOf = new Map<string, TripInfoRide[]>();
  private readonly taxis = new Map<string, SumoTaxi>();
  private readonly otherVehicles = new Set<string>();
  private readonly plans = new Map<string, PlannedRide[]>();
  private readonly stopsOf = new Map<string, SumoStop[]>();
  private readonly places = new Map<string, PlannedPlace>();
  private rides = 0;

  readonly tripInfo = {
    personinfo: (person: XmlElement): void => {
      const [id, rides] = [person.need('id'), ridesIn(person)];
      if (this.ridesOf.has(id))
        throw person.fault(
          `person ${quoted(id)} is in the trip info twice`,
          'Keep the outputs of one run in a folder.',
        );
      if ((this.rides += rides.length) > limits.tableRows)
        throw person.fault(
          `there are more rides than the limit of ${grouped(limits.tableRows)}`,
          'Simulate a shorter time.',
        );
      if (rides.length > 0) this.ridesOf.set(id, rides);
    },
    tripinfo: (trip: XmlElement): void => {
      const [id, departs, lane] = [trip.need('id'), timeIn(trip, 'depart'), trip.find('departLane')];
      const isTaxi = trip.childrenNamed('taxi').length > 0 || /(^|[ ;])taxi_/.test(trip.attributes['devices'] ?? '');
      if (!isTaxi || departs === undefined) return void this.otherVehicles.add(id);
      const start = { link: lane && edgeOfLane(lane), position: lengthIn(trip, 'departPos') };
      const [seconds, metres] = [timeIn(trip, 'duration'), lengthIn(trip, 'routeLength')];
      this.taxis.set(id, { id, start, departs, seconds, metres, route: [], stops: [] });
    },
  };

  readonly others = {
    ...stopVisitors(this.places),
    person: (person: XmlElement): void => {
      const id = person.need('id');
      const isOutput = person.children.some((stage) => stage.find('started')) || person.find('arrival');
      if (this.ridesOf.has(id) && (isOutput || !this.plans.has(id))) this.plans.set(id, plannedRides(person));
    },
    personFlow: (flow: XmlElement): unknown => this.plans.set(`${flow.need('id')}.`, plannedRides(flow)),
    vehicle: (vehicle: XmlElement): void => {
      const taxi = this.taxis.get(vehicle.find('id') ?? '');
      if (taxi === undefined) return;
      // The file that SUMO was given looks the same, with less in it.
      const [route, stops] = [routeOf(vehicle), vehicle.childrenNamed('stop').flatMap(stopOf)];
      if (route.length > taxi.route.length || stops.length > taxi.stops.length) Object.assign(taxi, { route, stops });
    },
    stopinfo: (stop: XmlElement): void => {
      const id = stop.need('id');
      if (!this.taxis.has(id)) return;
      if (this.stopsOf.get(id)?.push(...stopOf(stop)) === undefined) this.stopsOf.set(id, stopOf(stop));
    },
  };

  /** A vehicle that was still in the run at its end has no trip info of its own, unless that was asked for. */
  addUnlistedVehicles(): void {
    for (const { vehicle: id } of [...this.ridesOf.values()].flat())
      if (id !== undefined && !this.otherVehicles.has(id) && !this.taxis.has(id))
        this.taxis.set(id, { id, route: [], stops: [] });
  }

  finish(folder: string): SumoOutputs {
    const rides: SumoRide[] = [];
    const nameRide = createRideNamer(this.ridesOf.keys());
    const resolved = (place: PlannedPlace = {}): PlannedPlace => this.places.get(place.name ?? '') ?? place;
    for (const [person, timed] of this.ridesOf) {
      const plan = this.plans.get(person) ?? this.plans.get(person.replace(/\d+$/, '')) ?? [];
      let count = 0;
      for (const [i, { arrivalPos, ...ride }] of timed.entries()) {
        const isListed = this.taxis.get(ride.vehicle ?? '')?.departs !== undefined;
        if (!isListed && (this.otherVehicles.has(ride.vehicle ?? '') || plan[i]?.byTaxi === false)) continue;
        const [from, to] = [resolved(plan[i]?.from), resolved(plan[i]?.to)];
        rides.push({
          ...ride,
          passenger: nameRide(person, count++),
          person,
          from,
          to: { ...to, position: arrivalPos ?? to.position },
        });
      }
    }
    const used = new Set(rides.map(({ vehicle }) => vehicle));
    const taxis = [...this.taxis.values()]
      .filter(({ id, departs }) => departs !== undefined || used.has(id))
      .map((taxi) => ({ ...taxi, stops: this.stopsOf.get(taxi.id) ?? taxi.stops }));
    if (rides.length === 0) {
      const remedy = 'Give the vehicles SUMO\'s taxi device, and let persons ride with lines="taxi".';
      throw new InputError({ file: folder, problem: 'nobody in its trip info rides in a taxi', remedy });
    }
    const warnings = [
      rides.length < this.rides &&
        `Left out ${groupedCount(this.rides - rides.length, 'ride')} by other vehicles than taxis.`,
      taxis.some(({ departs }) => departs === undefined) &&
        'The trip info lacks the taxis, and perhaps people, that were still in the run at its end. Set --tripinfo-output.write-unfinished in SUMO.',
    ];
    return { rides, taxis, warnings: warnings.filter((warning) => warning !== false) };
  }
}

/** Reads the trip info, vehicle routes, stops and inputs that lie in a folder, whatever their names. */
export async function readSumoOutputs(folder: string): Promise<SumoOutputs> {
  const filesOf = await xmlFilesIn(folder);
  if (filesOf('tripinfos').length === 0)
    throw new InputError({
      file: folder,
      problem: "the folder holds files of SUMO's, but no trip info",
      remedy: 'Run SUMO with --tripinfo-output.',
    });
  const outputs = new Outputs();
  const remedy = 'Give the files as SUMO wrote them.';
  for (const file of filesOf('tripinfos'))
    await readXml(file, { roots: ['tripinfos'], remedy, visit: outputs.tripInfo });
  outputs.addUnlistedVehicles();
  const roots = ['routes', 'stops', 'additional', 'add'];
  for (const file of filesOf(...roots)) await readXml(file, { roots, remedy, visit: outputs.others });
  return outputs.finish(folder);
}
