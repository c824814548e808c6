import { spawnSync } from 'node:child_process';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { timeProcess } from './measure.js';

const OFFLINE = ['--xml-validation', 'never', '--xml-validation.net', 'never'];
const SECONDS_AFTER_LAST_REQUEST = 3600;

export const hasSumo = () => ['sumo', 'netconvert'].every((program) => spawnSync(program, ['--version']).status === 0);

function readRows(path) {
  const [header, ...rows] = readFileSync(path, 'utf8')
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split(','));
  return rows.map((row) => Object.fromEntries(header.map((name, column) => [name, row[column]])));
}

const writeXml = (path, root, lines) => writeFileSync(path, [`<${root}>`, ...lines, `</${root}>\n`].join('\n'));

/** SUMO stops on edges, so a node stands for the end of its longest incoming edge. Unregulated junctions avoid gridlock. */
function writeNetwork(graph, folder) {
  const edges = readRows(join(graph, 'edges.csv')).map((edge, index) => ({ ...edge, id: `e${index}` }));
  const node = ({ node_index: id, pos_x: x, pos_y: y }) => `<node id="${id}" x="${x}" y="${y}" type="unregulated"/>`;
  const edge = ({ id, from_node: from, to_node: to, distance, travel_time: time }) =>
    `<edge id="${id}" from="${from}" to="${to}" length="${distance}" speed="${distance / time}"/>`;
  writeXml(join(folder, 'nod.xml'), 'nodes', readRows(join(graph, 'nodes.csv')).map(node));
  writeXml(join(folder, 'edg.xml'), 'edges', edges.map(edge));
  timeProcess(
    'netconvert',
    [...OFFLINE, ...'-n nod.xml -e edg.xml -o net.xml --no-internal-links --no-warnings'.split(' ')],
    { cwd: folder },
  );
  return new Map(edges.toSorted((one, other) => one.distance - other.distance).map(({ to_node: to, id }) => [to, id]));
}

function writeRoutes(requests, fleet, edgeAt, { begin, end }, folder) {
  const starts = [...edgeAt.values()];
  const taxi = (_, index) => {
    const edge = starts[Math.floor((index * starts.length) / fleet.size)];
    return `<vehicle id="v${index}" type="taxi" line="taxi" depart="${begin}"><route edges="${edge}"/><stop edge="${edge}" triggered="person" parking="true"/></vehicle>`;
  };
  const person = (request, index) =>
    `<person id="${index}" depart="${request.rq_time}" departPos="-0.1"><ride from="${edgeAt.get(request.start)}" to="${edgeAt.get(request.end)}" arrivalPos="-0.1" lines="taxi"/></person>`;
  const device = { pickUpDuration: fleet.dwell, dropOffDuration: fleet.dwell, end };
  writeXml(join(folder, 'rou.xml'), 'routes', [
    `<vType id="taxi" vClass="taxi" personCapacity="${fleet.seats}" sigma="0" speedDev="0"><param key="has.taxi.device" value="true"/>`,
    ...Object.entries(device).map(([key, value]) => `<param key="device.taxi.${key}" value="${value}"/>`),
    '</vType>',
    ...Array.from({ length: fleet.size }, taxi),
    ...requests.map(person),
  ]);
}

/** Converts a workload, untimed, and returns a function that times SUMO's mesoscopic simulation of it. */
export function prepareSumo({ graph, demand, fleet, algorithm, folder }) {
  mkdirSync(folder, { recursive: true });
  const requests = readRows(demand).sort((one, other) => one.rq_time - other.rq_time);
  const begin = Math.floor(requests[0].rq_time / 60) * 60;
  const end = Math.floor(requests.at(-1).rq_time) + SECONDS_AFTER_LAST_REQUEST;
  writeRoutes(requests, fleet, writeNetwork(graph, folder), { begin, end }, folder);
  const options = [
    `--xml-validation.routes never -n net.xml -r rou.xml -b ${begin} -e ${end} --mesosim true --collision.action none`,
    // Fixed travel times and contraction hierarchies are much quicker than SUMO's defaults.
    `--device.taxi.dispatch-algorithm ${algorithm} --routing-algorithm CH --device.rerouting.adaptation-interval 0`,
    '--tripinfo-output trips.xml --tripinfo-output.write-unfinished --no-step-log --no-warnings',
  ];
  return () => timeProcess('sumo', [...OFFLINE, ...options.join(' ').split(' ')], { cwd: folder });
}
