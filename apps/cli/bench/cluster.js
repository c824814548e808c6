import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { median, report, timeShuttles } from './measure.js';

const CLI = fileURLToPath(new URL('../bin/shuttles.js', import.meta.url));
const NATS_SERVER = process.env.NATS_SERVER ?? 'nats-server';
const WORKERS = 3;
const FLAT_OUT = 1e9;

const workloads = [
  { servers: 1, people: 200, size: 15, policy: 'paper', speed: 300, rounds: 1 },
  { servers: 1, people: 1000, size: 50, policy: 'paper', speed: FLAT_OUT, rounds: 3 },
  { servers: 1, people: 1000, size: 50, policy: 'fair', speed: FLAT_OUT, rounds: 3 },
  { servers: 3, people: 1000, size: 50, policy: 'paper', speed: FLAT_OUT, rounds: 3 },
  { servers: 1, people: 300, size: 10_000, idle: 'park', policy: 'fair', speed: FLAT_OUT, rounds: 1 },
];

const study = (trento, { people, size, idle, policy }) => ({
  network: { file: join(trento, 'roads.shp'), oneWay: 'ignore', speedByLanes: [30, 50, 70], speedFactor: 0.5 },
  demand: { commuters: { count: people, buildings: join(trento, 'buildings.shp') } },
  fleet: { size, idle },
  policy: { name: policy },
  start: '07:15',
});

async function freeAddresses(count) {
  const servers = Array.from({ length: count }, () => createServer().listen(0, '127.0.0.1'));
  await Promise.all(servers.map((server) => once(server, 'listening')));
  const addresses = servers.map((server) => `nats://127.0.0.1:${server.address().port}`);
  await Promise.all(servers.map((server) => once(server.close(), 'close')));
  return addresses;
}

/** Resolves with what the program has said, once that matches `ready`. */
function launch(children, program, args, ready) {
  const child = spawn(program, args, { stdio: ['ignore', 'ignore', 'pipe'] });
  children.push(child);
  let said = '';
  return new Promise((resolve, reject) => {
    child.stderr.on('data', (text) => ready.test((said += text)) && resolve(said));
    child.on('exit', () => reject(new Error(`${program} has ended:\n${said}`)));
  });
}

async function launchServers(children, count, folder) {
  const routes = await freeAddresses(count);
  const logs = routes.map((route, index) => {
    const alone = ['-js', '-a', '127.0.0.1', '-p', '-1', '-sd', join(folder, `nats-${count}-${index}`)];
    const joined = ['-n', `n${index}`, '--cluster_name', 'bench', '--cluster', route, '--routes', routes.join(',')];
    return count === 1
      ? launch(children, NATS_SERVER, alone, /Server is ready/)
      : launch(children, NATS_SERVER, [...alone, ...joined], /metadata leader/);
  });
  return (await Promise.all(logs)).map((log) => /client connections on (\S+)/.exec(log)[1]).join(',');
}

function timeLive(scenario, url, speed, out) {
  const flags = ['--nats', url, '--out', out, '--force', '--json', '--speed', speed, '--workers', WORKERS].map(String);
  const { status, stdout, stderr } = spawnSync(process.execPath, [CLI, 'live', scenario, ...flags]);
  if (status !== 0) throw new Error(`live failed: ${stderr}`);
  timeShuttles('verify', out);
  return JSON.parse(stdout).pace;
}

/** Servers, workers and `live` all on this machine. Times are of the clock's running, without start-up. */
export async function cluster({ scratch, data }) {
  const trento = join(data, 'trento');
  if (!existsSync(trento)) return console.log(`  Skipped: needs ${trento}; set SHUTTLES_DATA to the data folder.`);
  if (spawnSync(NATS_SERVER, ['-v']).error)
    return console.log('  Skipped: needs nats-server on PATH, or in NATS_SERVER.');

  for (const workload of workloads) {
    const { servers, people, size, policy, speed, rounds } = workload;
    const scenario = join(scratch, 'cluster.json');
    writeFileSync(scenario, JSON.stringify(study(trento, workload)));
    const children = [];
    try {
      const url = await launchServers(children, servers, scratch);
      for (let worker = 0; worker < WORKERS; worker++)
        await launch(children, process.execPath, [CLI, 'worker', '--nats', url], /is ready/);
      const paces = Array.from({ length: rounds }, () => timeLive(scenario, url, speed, join(scratch, 'live')));
      const typical = (figure) => median(paces.map((pace) => pace[figure]));
      const manner =
        speed === FLAT_OUT ? 'flat out' : `at speed ${speed}, at worst ${typical('worstLagSeconds').toFixed(2)} s late`;
      report(
        `${people} people, ${size} shuttles, ${policy}`,
        { seconds: typical('wallSeconds') },
        `${typical('events')} events, ${typical('eventsPerSecond').toFixed(0)} a second ${manner}; servers: ${servers}`,
      );
    } finally {
      const running = children.filter((child) => child.kill('SIGKILL'));
      await Promise.all(running.map((child) => once(child, 'exit')));
    }
  }
}
