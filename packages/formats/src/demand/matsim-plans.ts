import { quoted } from '@shuttles/core/internal';
import type { Kerbs } from '@shuttles/roads/internal';
import { readXml, type XmlElement } from '../files/xml.js';
import { attributeIn, CRS_ATTRIBUTE, matsimCrs } from '../maps/graphs/matsim-network.js';
import { DayPlans, DRIVING_SPEED, type PlannedPlace, type Stage } from './day-plans.js';
import type { Demand, DemandOptions } from './read-demand.js';

/** MATSim's default speeds for the modes that it teleports. */
const speedOf = (mode: string): number =>
  mode.includes('walk') ? 3 / 3.6 : mode === 'bike' ? 15 / 3.6 : DRIVING_SPEED;

const timeIn = (element: XmlElement | undefined, attribute: string): number | undefined =>
  element === undefined || element.attributes[attribute] === 'undefined' ? undefined : element.time(attribute);

const facilityNamed = (id: string | undefined): string | undefined => id && `facility ${JSON.stringify(id)}`;

const pointOf = (element: XmlElement): PlannedPlace['point'] =>
  element.find('x') === undefined ? undefined : { x: element.number('x'), y: element.number('y') };

/** A routed leg names the links where it begins and ends, which for a ride may be those of stops. */
const placeOf = (activity: XmlElement, routed: string | undefined): PlannedPlace => ({
  link: routed ?? activity.find('link'),
  point: pointOf(activity),
  name: facilityNamed(activity.find('facility')),
});

/** As by MATSim's default, an end time overrules a duration. A leg's own time serves where nothing else is sure. */
function stayAt(activity: XmlElement, leg: XmlElement, isArrivalKnown: boolean): Stage {
  const end = timeIn(activity, 'end_time');
  if (end !== undefined) return { until: end, seconds: undefined };
  const isChange = activity.attributes['type']?.endsWith(' interaction');
  const seconds = timeIn(activity, 'max_dur') ?? timeIn(activity, 'dur') ?? (isChange ? 0 : undefined);
  if (isArrivalKnown && seconds !== undefined) return { until: undefined, seconds };
  const start = timeIn(activity, 'start_time');
  const until = timeIn(leg, 'dep_time') ?? (start === undefined || seconds === undefined ? undefined : start + seconds);
  return { until, seconds };
}

function stagesOf(plan: XmlElement, plans: DayPlans): Stage[] {
  const parts = plan.childrenNamed('activity', 'act', 'leg');
  const rides = parts.map((part) => part.name === 'leg' && plans.isRide([part.need('mode')]));
  const stages: Stage[] = [];
  let isArrivalKnown = false;
  for (const [i, leg] of parts.slice(0, rides.lastIndexOf(true) + 1).entries()) {
    if (leg.name !== 'leg') continue;
    const [before, after, mode] = [parts[i - 1], parts[i + 1], leg.need('mode')];
    if (before === undefined || after === undefined || before.name === 'leg' || after.name === 'leg')
      throw leg.fault(`this ${quoted(mode)} leg is not between two activities`, 'Add the activity that is missing.');
    const [route] = leg.childrenNamed('route');
    const [from, to] = [placeOf(before, route?.find('start_link')), placeOf(after, route?.find('end_link'))];
    const seconds = timeIn(leg, 'trav_time') ?? timeIn(route, 'trav_time');
    stages.push(stayAt(before, leg, isArrivalKnown), { from, to, isRide: rides[i]!, seconds, speed: speedOf(mode) });
    isArrivalKnown = seconds !== undefined;
  }
  return stages;
}

/** MATSim's plans_v4, population_v5 and population_v6. */
export async function readMatsimPlans(file: string, kerbs: Kerbs, options: DemandOptions): Promise<Demand> {
  const plans = new DayPlans(file, options.modes ?? ['drt', 'taxi']);
  let named: string | undefined;
  const attributes = (element: XmlElement): unknown => (named ??= attributeIn(element, CRS_ATTRIBUTE));

  function person(element: XmlElement): void {
    const all = element.childrenNamed('plan');
    const plan = all.findLast(({ attributes }) => attributes['selected'] === 'yes') ?? all[0];
    if (plan !== undefined) plans.add(element, element.need('id'), stagesOf(plan, plans));
  }
  const facility = (element: XmlElement): unknown =>
    plans.places.set(facilityNamed(element.need('id'))!, { link: element.find('linkId'), point: pointOf(element) });

  await readXml(file, {
    roots: ['population', 'plans'],
    remedy: "Give MATSim's plans.",
    visit: { attributes, person },
  });
  if (options.places !== undefined) {
    const remedy = "With MATSim's plans, demand.places is its file of facilities.";
    await readXml(options.places, { roots: ['facilities'], remedy, visit: { attributes, facility } });
  }
  const system = kerbs.original.crs === null ? undefined : (options.crs ?? named);
  return plans.demand(kerbs, options, system === undefined ? undefined : await matsimCrs(system, file));
}
