import { grouped } from '@shuttles/core/internal';
import { readMap, type MapOptions, type MapReport } from '@shuttles/formats';
import { print, printJson, warn } from '../../terminal/output.js';
import { table } from '../../terminal/table.js';

const FORMATS: Record<MapReport['format'], string> = {
  folder: 'nodes.csv and edges.csv',
  shapefile: 'shapefile',
  geojson: 'GeoJSON',
  'osm-xml': 'OpenStreetMap XML',
  'osm-pbf': 'OpenStreetMap PBF',
  'osm-json': 'OpenStreetMap JSON',
  matsim: 'MATSim network',
  sumo: 'SUMO network',
  'network-json': "a run's map",
};

const DROPPED: Record<keyof MapReport['dropped'], string> = {
  notLines: 'features that are not lines',
  notRoads: 'ways that are not roads for cars',
  closedRoads: 'roads closed to cars, or private',
  reversibleRoads: 'roads whose direction changes by the hour',
  zeroLengthLines: 'lines of no length',
  repeatedLines: 'two-way streets saved a second time, in the other direction',
  missingNodes: 'nodes that ways name and the file lacks (roads are cut there)',
  barriers: 'bollards and closed gates (roads are cut there)',
  turnRestrictions: 'turn restrictions that cannot be used, or are ignored',
  otherVehiclesRestrictions: 'turn restrictions for other vehicles',
  disconnectedNodes: 'nodes that cannot be both reached and left',
  disconnectedEdges: 'edges to or from those nodes',
};

const OBEYED: Record<keyof MapReport['obeyed'], string> = {
  turnRestrictions: 'turn restrictions',
  stopOnlyNodes: 'stop-only nodes',
};

const JOINED: Record<keyof MapReport['joined'], string> = {
  sharedVertices: 'junctions at a middle vertex of a line',
  nearEnds: 'line ends within 0.5 m of another vertex',
  endsOnSegments: 'loose ends within 0.5 m of another line',
};

const GUESSED: Record<keyof MapReport['guessed'], string> = {
  coordinateSystem: 'coordinate system, which the file does not name',
  missingSpeeds: 'speeds of roads that give none',
  vagueSpeeds: 'speeds from a maxspeed that is not one number',
  missingLanes: 'roads with no lane count, taken as one lane',
  unclearDirections: 'unknown oneway values, passed over',
  impliedOneWays: 'roundabouts and motorways taken as one-way',
  addedDirections: 'edges added to make one-way streets two-way',
  separateLevels: 'shared vertices left unjoined, being on different levels',
  missingLengths: 'edges with no distance, measured by air',
  stopOnlyNodes: 'stop-only nodes that routes may pass through',
};

const km = (length: number): string =>
  length.toLocaleString('en', { minimumFractionDigits: 1, maximumFractionDigits: length < 1 ? 3 : 1 });
const indented = (text: string): string => text.replace(/^/gm, '  ');

function section<Kind extends string>(
  title: string,
  counts: Record<Kind, number>,
  labels: Record<Kind, string>,
): string {
  const kinds = (Object.keys(labels) as Kind[]).filter((kind) => counts[kind] > 0);
  const rows = kinds.map((kind) => [grouped(counts[kind]).padStart(7), labels[kind]]);
  return rows.length === 0 ? `${title}: nothing` : `${title}\n${indented(table(rows, 'rl'))}`;
}

function mapText(path: string, report: MapReport): string {
  const unit = report.format === 'folder' || report.format === 'network-json' ? 'edges' : 'lines';
  const facts = [
    ['Read', `${grouped(report.read.roads)} ${unit}, ${km(report.read.km)} km of road`],
    [
      'Kept',
      `${grouped(report.nodes)} nodes, ${grouped(report.edges)} directed edges, ${km(report.roadKm)} km of road`,
    ],
    ['Size', `${km(report.widthKm)} km west to east, ${km(report.heightKm)} km south to north`],
    ['Plane', report.crs ?? 'plain metres, not tied to the Earth'],
    ...(report.credit === null ? [] : [['Credit', report.credit]]),
  ];
  return [
    `${path} (${FORMATS[report.format]})\n${indented(table(facts, 'll'))}`,
    section('Dropped', report.dropped, DROPPED),
    ...(Object.values(report.obeyed).some(Boolean) ? [section('Obeyed', report.obeyed, OBEYED)] : []),
    section('Joined', report.joined, JOINED),
    section('Guessed', report.guessed, GUESSED),
  ].join('\n\n');
}

export interface NetworkFlags extends MapOptions {
  readonly json?: boolean;
}

export async function network(path: string, { json, ...options }: NetworkFlags): Promise<void> {
  const { report, warnings } = await readMap(path, options);
  warnings.forEach((warning) => warn(warning));
  if (json) printJson({ ...report, warnings });
  else print(mapText(path, report));
}
