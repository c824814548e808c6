import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { createServer, type AddressInfo } from 'node:net';
import { join } from 'node:path';
import { onTestFinished, vi, type TestContext } from 'vitest';
import { needsProgram } from './needs.ts';
import { scratchFolder } from './scratch.ts';

/** Waits for a condition, for as long as a busy machine may need. */
export const until = <Value>(condition: () => Value | Promise<Value>) =>
  vi.waitUntil(condition, { timeout: 90_000, interval: 10 });

/** Ends a child, paused or not, and waits until it is gone. */
export async function kill(child: ChildProcess): Promise<void> {
  if (child.exitCode !== null || child.signalCode !== null) return;
  child.kill('SIGKILL');
  await once(child, 'exit');
}

/** Loopback ports that were just opened and closed. */
export async function freePorts(count: number): Promise<number[]> {
  const servers = Array.from({ length: count }, () => createServer().listen(0, '127.0.0.1'));
  await Promise.all(servers.map((server) => once(server, 'listening')));
  const ports = servers.map((server) => (server.address() as AddressInfo).port);
  await Promise.all(servers.map((server) => once(server.close(), 'close')));
  return ports;
}

export interface NatsServer {
  readonly url: string;
  readonly port: number;
  readonly child: ChildProcess;
  log(): string;
}

/** A server on loopback that ends with the test. It picks its own port, unless `flags` name one. */
export async function startNats(context: TestContext, flags = ['-js', '-sd', scratchFolder()]): Promise<NatsServer> {
  const program = needsProgram(context, 'nats-server', 'NATS_SERVER');
  const child = spawn(program, ['-a', '127.0.0.1', '-p', '-1', ...flags], { stdio: ['ignore', 'ignore', 'pipe'] });
  onTestFinished(() => kill(child));
  let log = '';
  child.stderr.on('data', (text) => (log += text));
  await until(() => {
    if (child.exitCode !== null) throw new Error(`nats-server has ended:\n${log}`);
    return log.includes('Server is ready');
  });
  const port = Number(/client connections on 127\.0\.0\.1:(\d+)/.exec(log)?.[1]);
  return { url: `nats://127.0.0.1:${port}`, port, child, log: () => log };
}

/** Three servers, named n0, n1 and n2, that have chosen a leader. */
export async function startNatsCluster(context: TestContext): Promise<NatsServer[]> {
  const routes = (await freePorts(3)).map((port) => `nats://127.0.0.1:${port}`);
  const folder = scratchFolder();
  const servers = await Promise.all(
    routes.map((route, index) =>
      startNats(context, [
        ...['-js', '-sd', join(folder, `n${index}`), '--server_name', `n${index}`],
        ...['--cluster_name', 'test', '--cluster', route, '--routes', routes.join(',')],
      ]),
    ),
  );
  await until(() => servers.every((server) => /metadata leader/.test(server.log())));
  return servers;
}
