import { builtInPolicies, defaultSettings } from '@shuttles/core';
import { DAY, walkDefaults } from '@shuttles/core/internal';
import { demandColumns, limits } from '@shuttles/formats/internal';
import type * as t from 'io-ts';
import {
  added,
  currencyCode,
  listOf,
  numberFrom,
  oneOf,
  optional,
  required,
  section,
  text,
  wholeFrom,
  withDefault,
  yesOrNo,
  type Alternatives,
  type JsonSchema,
} from '@shuttles/core/internal/keys';
import { clockTime, factorsByTime, freeSection, nodeId, path, timeZone } from './values.js';

// A new key is one `added(…)` entry here. It then has its checks, its messages and its place in the schema; a `path` is
// found; a key of fleet or policy reaches the run's settings and forks; one of network or demand is noted in the log.

/** The same for a scenario's trips, imported rides and live hails. */
export const demandDefaults = {
  /** Seconds that someone waits. */
  patience: 900,
  /** Metres; a place farther from any road is off the map. */
  maxSnap: 250,
} as const;

const { fleet, policy, tariff, seed } = defaultSettings;
const distance = numberFrom(0, limits.mapSpanMetres);

export const choices = {
  network: { between: ['file', 'town'], required: true },
  demand: { between: ['file', 'commuters'], required: true },
  policy: { between: ['name', 'file'], required: false },
} as const satisfies Record<string, Alternatives>;

export const networkKeys = {
  file: optional(
    'A map: OpenStreetMap, GeoJSON, a shapefile, a MATSim or SUMO network, or a folder of nodes.csv and edges.csv.',
    path,
  ),
  town: optional('In place of a file: the seed of a generated town.', wholeFrom(0)),
  oneWay: withDefault('With ignore, every road but a roundabout is two-way.', oneOf(['respect', 'ignore']), 'respect'),
  speedFactor: withDefault('Multiplies every speed.', numberFrom(0.01, 100), 1),
  speedByLanes: optional(
    "km/h for 1, 2, … lanes, in place of the map's speeds.",
    listOf(numberFrom(1, 1000), '[30, 50, 70]'),
  ),
  vehicle: added(
    "Whose rules apply, for access, contraflow and exemptions from the map's turn restrictions.",
    oneOf(['car', 'taxi', 'bus']),
    'car',
  ),
  turns: added("With ignore, the map's turn restrictions do not apply.", oneOf(['respect', 'ignore']), 'respect'),
  route: added('Which path a shuttle takes between two stops.', oneOf(['shortest', 'quickest']), 'shortest'),
  speedByTime: added('A factor on all speeds from each time of day: { "07:00": 0.6, "09:30": 1 }.', factorsByTime),
  crs: optional("The map's coordinate system, in place of what it says: EPSG:…, PROJ, WKT or metres.", text),
};

const Commuters = section({
  count: withDefault('How many people go to work.', wholeFrom(0, limits.commuters), 1000),
  buildings: optional('A shapefile or GeoJSON file whose column "group" says residential or industrial.', path),
  workplaces: optional('The records of buildings, from 0, where everyone works.', listOf(wholeFrom(0), '[31, 21]')),
  returnTrip: withDefault('Whether they also ride home, eight hours after their shift starts.', yesOrNo, false),
});

const Columns = section(
  Object.fromEntries(demandColumns.map((name) => [name, optional(`The file's name for ${name}; "" for none.`, text)])),
);

export const demandKeys = {
  file: optional(
    "A table of trips: CSV, TSV, Parquet or .xlsx, gzipped or not. Or a run's folder, the plans of MATSim, or the persons of SUMO.",
    path,
  ),
  commuters: optional('In place of a file: people generated from the seed.', Commuters),
  patience: withDefault(
    'Seconds that someone waits, where their row has no give_up.',
    numberFrom(0, limits.timeSpanSeconds),
    demandDefaults.patience,
  ),
  maxSnap: withDefault(
    'Metres; someone farther than this from any road is unroutable.',
    distance,
    demandDefaults.maxSnap,
  ),
  snap: added(
    'Where a coordinate goes: to the nearest point of a street where one may stop, or to the nearest node.',
    oneOf(['street', 'node']),
    'street',
  ),
  modes: added(
    "MATSim's modes, or SUMO's lines, that shuttles serve. By default, drt and taxi.",
    listOf(text, '[drt, drt2]'),
  ),
  places: added("MATSim's file of facilities, or SUMO's additional file of stops.", path),
  crs: added('The coordinate system of x and y in plans, in place of what they or their network say.', text),
  columns: optional("The file's own names for its columns.", Columns),
  sheet: optional('The sheet of a workbook.', text),
  encoding: optional('The code page of a file that is not Unicode, such as windows-1250.', text),
  decimalMark: optional('The mark before decimals.', oneOf(['point', 'comma'])),
  dateOrder: optional('The order of day, month and year in a date such as 03/04/2026.', oneOf(['dmy', 'mdy', 'ymd'])),
  timeUnit: optional(
    'What a plain number means in a column of times.',
    oneOf(['seconds', 'minutes', 'hours', 'spreadsheet', 'unix']),
  ),
  timeZone: added(
    'That of the local clock, such as Europe/Rome. With it, times are right across a change of the clocks.',
    timeZone,
  ),
  swapCoordinates: optional('Whether the longitude columns hold latitudes, and the reverse.', yesOrNo),
};

export const fleetKeys = {
  size: withDefault('How many shuttles there are.', wholeFrom(1, limits.fleetSize), fleet.size),
  seats: withDefault('Seats in each shuttle.', wholeFrom(1, limits.seats), fleet.seats),
  wheelchairs: added('Places for wheelchairs in each shuttle, apart from its seats.', wholeFrom(0, limits.seats), 0),
  file: added("In place of a size: a table of shuttles and their shifts, or MATSim's vehicles.", path),
  start: optional(
    'The node ids where the first shuttles start; the rest start at random.',
    listOf(nodeId, '["0", "17"]'),
  ),
  idle: withDefault('What a shuttle with no plan does.', oneOf(['wander', 'park', 'seek', 'rebalance']), fleet.idle),
  sightRadius: withDefault('Metres within which a shuttle sees those who wait.', distance, fleet.sightRadius),
  dwell: withDefault('Seconds spent at a stop.', numberFrom(0, DAY), fleet.dwell),
};

export const policyKeys = {
  name: withDefault('A built-in policy.', oneOf([...builtInPolicies.keys()]), policy.name),
  file: optional('In place of a name: a JavaScript module with a policy of your own. It is run as code.', path),
  maxAngle: withDefault(
    "paper: degrees that a destination may lie off the shuttle's course.",
    numberFrom(0, 180),
    policy.maxAngle,
  ),
  maxDetour: withDefault('How many times longer a ride may become.', numberFrom(1, 1000), policy.maxDetour),
  firstPathTolerance: withDefault(
    "paper: the share by which a further stop may lengthen an empty shuttle's first path.",
    numberFrom(0, 1000),
    policy.firstPathTolerance,
  ),
  hailRadius: withDefault('Metres within which shuttles hear a hail.', distance, policy.hailRadius),
  waitWeight: withDefault(
    'fair: the metres of driving that a second of waiting is worth.',
    numberFrom(0, 1_000_000),
    policy.waitWeight,
  ),
  maxWalk: added(
    'Metres that people will walk at each end of a ride, to a stop or to a meeting point under fair.',
    numberFrom(0, limits.walkMetres),
    walkDefaults.maxWalk as number,
  ),
  walkSpeed: added('Metres a second.', numberFrom(0.1, 10), walkDefaults.walkSpeed as number),
  walkWeight: added(
    'fair: the metres of driving that a metre of walking is worth.',
    numberFrom(0, 1_000_000),
    walkDefaults.walkWeight as number,
  ),
  options: withDefault(
    'Settings for a policy from a file, which finds them in settings.policy.options.',
    freeSection,
    {},
  ),
};

export const Pricing = section({
  costPerKm: withDefault(
    'The cost of a kilometre, shared by those aboard.',
    numberFrom(0, 1_000_000),
    tariff.costPerKm,
  ),
  currency: withDefault('An ISO 4217 code. Fares are rounded to its minor unit.', currencyCode, tariff.currency),
});

const Costs = section({
  perKm: withDefault('For each kilometre that a shuttle drives, loaded or empty.', numberFrom(0, 1_000_000), 0),
  perHour: withDefault('For each hour that a shuttle is in service.', numberFrom(0, 1_000_000), 0),
});

const Stops = section({
  file: required("A table, GTFS's stops.txt, GeoJSON, a shapefile or MATSim's stops.", path),
});

const decisionKeys = {
  fleet: withDefault('The shuttles.', section(fleetKeys), {}),
  policy: withDefault('How shuttles choose their passengers.', section(policyKeys, choices.policy), {}),
  costs: added("What the service costs its operator, in the tariff's currency.", Costs),
  seed: withDefault('Fixes every random draw.', wholeFrom(0), seed),
};

/** The part of a scenario that a fork takes up again. */
export const Decisions = section(decisionKeys);
export type Decisions = t.TypeOf<typeof Decisions>;

export const ScenarioKeys = section({
  $schema: optional('For editors: where this schema is.', text),
  network: required('The roads, such as { file: roads.shp } or { town: 1 }.', section(networkKeys, choices.network)),
  demand: required(
    'The passengers, such as { file: trips.csv } or { commuters: { count: 1000 } }.',
    section(demandKeys, choices.demand),
  ),
  stops: added('The only places where people board and alight.', Stops),
  ...decisionKeys,
  tariff: withDefault('What driving costs.', Pricing, {}),
  start: optional('When the clock starts: 07:15, or seconds. By default, at the first request.', clockTime),
});
export type ScenarioKeys = t.TypeOf<typeof ScenarioKeys>;

export const scenarioJsonSchema = (): JsonSchema => ({
  $schema: 'http://json-schema.org/draft-07/schema#',
  title: 'Shuttles scenario',
  ...ScenarioKeys.schema,
});
