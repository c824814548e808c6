import { InputError, type RoadMap } from '@shuttles/core';
import { quoted } from '@shuttles/core/internal';
import { detached } from '../../files/decode-text.js';
import { readXml, type XmlElement } from '../../files/xml.js';
import type { MapOptions } from '../map-options.js';
import { OSM_CREDIT, type DraftMap, type MapNotes } from '../map-report.js';
import { crsNamed, moveToLocalPlane, SET_CRS, WGS84, type Crs } from '../projection.js';
import { kmhByLanes } from '../tags/road-tags.js';
import { looksLikeDegrees } from './graph-folder.js';
import { LinkGraph } from './link-graph.js';

/** MATSim's own names for coordinate systems, where they have a code. */
const SHORT_NAMES = new Map([
  ['GK4', 31468],
  ['DHDN_GK4', 31468],
  ['CH1903_LV03', 21781],
  ['CH1903_LV03_GT', 21781],
  ['CH1903_LV03_Plus', 2056],
  ['CH1903_LV03_Plus_GT', 2056],
  ['NAD83_UTM17N', 26917],
  ['WGS84_SVY21', 3414],
  ['WGS84_TM', 3414],
]);

/** A coordinate system as a MATSim file names it. Atlantis is its name for none. */
export function matsimCrs(name: string, file: string): Promise<Crs> {
  const [, zone, half] = /^WGS84_UTM(\d\d)([NS])$/.exec(name) ?? [];
  const code = zone ? `32${half === 'N' ? 6 : 7}${zone}` : SHORT_NAMES.get(name);
  return crsNamed(/^atlantis$/i.test(name) ? 'metres' : String(code ?? name), file);
}

/** The first of these values in an `<attributes>` element. */
export function attributeIn(attributes: XmlElement | undefined, ...names: string[]): string | undefined {
  const found = attributes?.children.find(({ attributes: { name = '' } }) => names.includes(name));
  return detached(found?.text.trim() ?? '') || undefined;
}

export const CRS_ATTRIBUTE = 'coordinateReferenceSystem';

const MODES = { car: ['car'], taxi: ['car', 'taxi', 'drt'], bus: ['car', 'bus'] };

/** The sequences of links that may not follow this one, which MATSim lists by mode: {"car":[["7","9"]]}. */
function bansAfter(link: XmlElement, json: string, vehicle: string): string[][] {
  try {
    const byMode = JSON.parse(json) as Record<string, unknown[][] | undefined>;
    return (byMode[vehicle] ?? byMode['car'] ?? []).map((links) => links.map(String));
  } catch {
    throw link.fault(`its disallowedNextLinks, ${quoted(json)}, is not a list of links for each mode`);
  }
}

/** Moves the nodes, in place, into the map's plane. A system that only the file names may be one that cannot be used. */
async function placeNodes(
  { nodes, edges }: Pick<RoadMap, 'nodes' | 'edges'>,
  { stated, own }: { readonly stated: string | undefined; readonly own: string | undefined },
  file: string,
  notes: MapNotes,
): Promise<Pick<RoadMap, 'crs' | 'sourceCrs'>> {
  try {
    let sourceCrs = await matsimCrs(stated ?? own ?? 'metres', file);
    if (sourceCrs === null && stated === undefined && looksLikeDegrees(nodes, edges)) {
      sourceCrs = WGS84;
      notes.guessed.coordinateSystem++;
      notes.remarks.push(`The positions in ${file} were read as WGS 84 degrees, which they look like.`);
    }
    const moved = { x: [...nodes.x], y: [...nodes.y] };
    const crs = await moveToLocalPlane(moved, sourceCrs, file);
    Object.assign(nodes, moved);
    return { crs, ...(sourceCrs && { sourceCrs }) };
  } catch (error) {
    if (stated !== undefined || !(error instanceof InputError)) throw error;
    notes.remarks.push(`${file} was read in plain metres, since ${error.fault.problem}. ${SET_CRS}`);
    return { crs: null };
  }
}

/** MATSim's network_v1 and network_v2. */
export async function roadsOfMatsim(file: string, options: MapOptions, notes: MapNotes): Promise<DraftMap> {
  const { vehicle = 'car', speedByLanes } = options;
  const graph = new LinkGraph(file);
  const bans: string[][] = [];
  let named: string | undefined;
  let isFromOsm = false;

  function addLink(link: XmlElement): void {
    const modes = (link.attributes['modes'] ?? 'car').split(',').map((mode) => mode.trim());
    if (!MODES[vehicle].some((mode) => modes.includes(mode))) return void notes.dropped.notRoads++;
    const speed = link.attributes['freespeed'] === 'Infinity' ? Infinity : link.number('freespeed');
    const metres = link.number('length');
    if (metres < 0 || speed < 0) throw link.fault(`link ${quoted(link.need('id'))} has a negative length or freespeed`);
    if (speed === 0) return void notes.dropped.closedRoads++;
    const [attributes] = link.childrenNamed('attributes');
    const seconds = metres / (speedByLanes ? kmhByLanes(link.find('permlanes'), speedByLanes, notes) / 3.6 : speed);
    graph.addRoad(link, {
      metres,
      seconds,
      bends: [],
      name: attributeIn(attributes, 'osm:way:name', 'name'),
      type: attributeIn(attributes, 'osm:way:highway', 'type') ?? link.find('type'),
      isTunnel: attributeIn(attributes, 'osm:way:tunnel') === 'yes',
    });
    isFromOsm ||= attributeIn(attributes, 'osm:way:id') !== undefined;
    const banned = attributeIn(attributes, 'disallowedNextLinks');
    if (banned) for (const links of bansAfter(link, banned, vehicle)) bans.push([link.need('id'), ...links]);
  }

  await readXml(file, {
    roots: ['network'],
    remedy: "Give MATSim's network file.",
    visit: {
      attributes: (attributes) => (named ??= attributeIn(attributes, CRS_ATTRIBUTE)),
      node: (node) => graph.addNode(node),
      link: addLink,
    },
  });
  const { nodes, edges } = graph.finish();
  const forbidden = bans.flatMap((ids) => {
    const drive = ids.flatMap((id) => graph.edgeNamed(id) ?? []);
    const isDrive = drive.every((edge, i) => i === 0 || edges.to[drive[i - 1]!] === edges.from[edge]);
    // A ban that leads onto a link which is not for cars has nothing to forbid.
    if (drive.length < ids.length) return [];
    if (drive.length > 1 && isDrive) return [drive];
    notes.dropped.turnRestrictions++;
    return [];
  });
  const plane = await placeNodes({ nodes, edges }, { stated: options.crs, own: named }, file, notes);
  const credit = isFromOsm ? OSM_CREDIT : null;
  const map: RoadMap = { format: 1, credit, ...plane, nodes, edges, forbidden };
  return { map, roads: edges.from.length, listsEveryTurn: true };
}
