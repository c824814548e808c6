import { DAY, keyedRandom } from '@shuttles/core/internal';
import type { Kerbs } from '@shuttles/roads/internal';
import { readXml, type XmlElement, type XmlLayout } from '../files/xml.js';
import { edgeOfLane, pointsIn } from '../maps/graphs/sumo-network.js';
import { crsNamed } from '../maps/projection.js';
import { DayPlans, DRIVING_SPEED, type PlannedPlace, type Stage } from './day-plans.js';
import type { Demand, DemandOptions } from './read-demand.js';

const STOP_KINDS = ['busStop', 'trainStop', 'parkingArea', 'containerStop', 'chargingStation'];
const WALKING_SPEED = 5 / 3.6;

const stopNamed = (kind: string, id: string): string => `${kind.replace('train', 'bus')} ${JSON.stringify(id)}`;

/** The words are for a place that SUMO picks, such as `random`. */
function positionIn(element: XmlElement, attribute: string): PlannedPlace['position'] {
  const text = element.find(attribute);
  if (text === undefined) return undefined;
  return text === 'max' ? Infinity : /^[a-z_]+$/i.test(text) ? 'middle' : element.number(attribute);
}

export function onEdge(element: XmlElement): PlannedPlace | undefined {
  const lane = element.find('lane');
  const link = lane === undefined ? element.find('edge') : edgeOfLane(lane);
  return link === undefined ? undefined : { link, position: positionIn(element, 'endPos') };
}

/** Notes where each bus stop and the like lies. */
export function stopVisitors(places: Map<string, PlannedPlace>): XmlLayout['visit'] {
  const add = (stop: XmlElement): unknown => places.set(stopNamed(stop.name, stop.need('id')), onEdge(stop) ?? {});
  return Object.fromEntries(STOP_KINDS.map((kind) => [kind, add]));
}

function atStop(stage: XmlElement): PlannedPlace | undefined {
  const kind = STOP_KINDS.find((name) => stage.find(name));
  return kind === undefined ? undefined : { name: stopNamed(kind, stage.need(kind)) };
}

/** An end that is given by an edge, a junction or coordinates. */
function endOf(stage: XmlElement, end: 'from' | 'to', position: PlannedPlace['position']): PlannedPlace | undefined {
  const link =
    stage.find(end) ??
    stage
      .find('edges')
      ?.trim()
      .split(/\s+/)
      .at(end === 'from' ? 0 : -1);
  if (link !== undefined) return { link, position };
  // With --junction-taz, each junction is a district of its own.
  const node = stage.find(`${end}Junction`) ?? stage.find(`${end}Taz`);
  if (node !== undefined) return { node };
  const [x, y = 0] = pointsIn(stage, `${end}XY`);
  if (x !== undefined) return { point: { x, y } };
  const [lon, lat = 0] = pointsIn(stage, `${end}LonLat`);
  return lon === undefined ? undefined : { degrees: { x: lon, y: lat } };
}

/** The modes or lines by which a stage may be made. */
export function modesOf(stage: XmlElement, person: XmlElement): string[] {
  const listed = stage.name === 'ride' ? stage.find('lines') : (stage.find('modes') ?? person.find('modes'));
  return stage.name === 'walk' || listed === undefined ? ['walk'] : listed.trim().split(/[\s,]+/);
}

/** A person's stages, each with where it begins and ends. Unless told, a ride ends at its edge's end and a walk half way. */
export function placedStages(person: XmlElement): { stage: XmlElement; from: PlannedPlace; to: PlannedPlace }[] {
  let here: PlannedPlace | undefined;
  return person.childrenNamed('ride', 'walk', 'personTrip', 'stop').map((stage) => {
    const start = endOf(stage, 'from', positionIn(stage, 'departPos') ?? positionIn(person, 'departPos') ?? 0);
    const from = (here?.link === undefined || here.link === start?.link ? (here ?? start) : (start ?? here)) ?? {};
    const position = positionIn(stage, 'arrivalPos') ?? (stage.name === 'ride' ? undefined : 'middle');
    const end = stage.name === 'stop' ? onEdge(stage) : endOf(stage, 'to', position);
    const stop = atStop(stage);
    // Someone who stops on the edge where they are stays where they are.
    const stays = stage.name === 'stop' && here !== undefined && end?.link === here.link && end?.position === undefined;
    here = stays ? from : { ...end, ...stop };
    return { stage, from, to: here };
  });
}

function stagesOf(person: XmlElement, plans: DayPlans): Stage[] {
  return placedStages(person).map(({ stage, from, to }): Stage => {
    const seconds = stage.time('duration');
    if (stage.name === 'stop') return { until: stage.time('until'), seconds: seconds ?? 0 };
    const modes = modesOf(stage, person);
    const walking = stage.find('speed') === undefined ? 0 : stage.number('speed');
    const speed = modes[0] !== 'walk' ? DRIVING_SPEED : walking > 0 ? walking : WALKING_SPEED;
    return { from, to, isRide: plans.isRide(modes), seconds, speed };
  });
}

/** Someone who starts in a vehicle has no time of their own. */
function departureOf(element: XmlElement, attribute: string): number | undefined {
  const text = element.find(attribute) ?? 'begin';
  return text === 'begin' || text === 'now' ? 0 : /triggered$/i.test(text) ? undefined : element.time(attribute);
}

/** The seconds from one person of a flow to the next; for a random flow, their mean. */
function spacingOf(flow: XmlElement, span: number): { seconds: number; isRandom: boolean } {
  const rate = /^exp\((.*)\)$/.exec(flow.find('period') ?? '')?.[1] ?? flow.find('probability');
  if (rate !== undefined) return { seconds: 1 / Number(rate), isRandom: true };
  const hourly = ['personsPerHour', 'perHour'].find((name) => flow.find(name));
  const seconds = hourly ? 3600 / flow.number(hourly) : (flow.time('period') ?? span / flow.number('number'));
  return { seconds, isRandom: false };
}

function departuresOf(flow: XmlElement, plans: DayPlans): number[] {
  const begin = departureOf(flow, 'begin') ?? 0;
  const number = flow.find('number') === undefined ? Infinity : flow.number('number');
  if (number === 0) return [];
  const stated = flow.time('end');
  const { seconds, isRandom } = spacingOf(flow, (stated ?? begin + DAY) - begin);
  if (!(seconds > 0 || (seconds === 0 && number < Infinity)))
    throw flow.fault('this flow ends before it begins, or its rate is not a number above 0');
  const end = number < Infinity && (stated === undefined || seconds === 0) ? Infinity : (stated ?? begin + DAY);
  plans.checkRoom(flow, Math.min(number, (end - begin) / seconds));
  const id = flow.need('id');
  if (isRandom) plans.note('the times of random flows were drawn afresh, and are not those that SUMO draws');
  const times: number[] = [];
  for (let time = begin; times.length < number; times.push(time)) {
    if (isRandom) time -= seconds * Math.log(1 - keyedRandom(0, id, times.length));
    else time = begin + times.length * seconds;
    if (time >= end) break;
  }
  return times;
}

/** The persons and person flows of a SUMO route file. */
export async function readSumoPersons(file: string, kerbs: Kerbs, options: DemandOptions): Promise<Demand> {
  const plans = new DayPlans(file, options.modes ?? ['taxi']);
  const startingAt = (until: number | undefined, stages: Stage[]): Stage[] => [
    { until, seconds: undefined },
    ...stages,
  ];
  const person = (element: XmlElement): void =>
    plans.add(element, element.need('id'), startingAt(departureOf(element, 'depart'), stagesOf(element, plans)));
  function personFlow(flow: XmlElement): void {
    const stages = stagesOf(flow, plans);
    if (!stages.some((stage) => 'isRide' in stage && stage.isRide)) return;
    departuresOf(flow, plans).forEach((time, i) =>
      plans.add(flow, `${flow.need('id')}.${i}`, startingAt(time, stages)),
    );
  }
  const stops = stopVisitors(plans.places);

  const roots = ['routes', 'additional', 'add'];
  await readXml(file, {
    roots,
    remedy: "Give SUMO's route file.",
    visit: { ...stops, person, personFlow },
  });
  if (options.places !== undefined) {
    const remedy = "With SUMO's persons, demand.places is the additional file that holds their stops.";
    await readXml(options.places, { roots, remedy, visit: stops });
  }
  return plans.demand(kerbs, options, options.crs === undefined ? undefined : await crsNamed(options.crs, file));
}
