import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { nkeys } from '@nats-io/transport-node';
import { expect, test } from 'vitest';
import { kill, startNats } from '#testing/nats-server.ts';
import { needsProgram } from '#testing/needs.ts';
import { scratchFolder } from '#testing/scratch.ts';
import { openJetStreamLog, runWorker } from '../src/index.js';
import { connectionOptions } from '../src/nats/settings.js';

function fileWith(content: string | Uint8Array) {
  const file = join(scratchFolder(), 'file');
  writeFileSync(file, content);
  return file;
}

const serverWith = (context, config: string) =>
  startNats(context, ['-js', '-sd', scratchFolder(), '-c', fileWith(config)]);

/** 'connected', or the message. */
async function attempt(url: string, environment = {}, waitSeconds = 30) {
  try {
    await (await openJetStreamLog('test', { url, environment, waitSeconds })).close();
    return 'connected';
  } catch (error) {
    return error.message;
  }
}

test('a user and password come from the URL or from the environment, and no message shows them', async (context) => {
  const { url, port } = await serverWith(context, 'authorization { user: ann, password: "s3:c@ret/" }');
  expect(await attempt(`nats://ann:s3%3Ac%40ret%2F@127.0.0.1:${port}`)).toBe('connected');
  expect(await attempt(url, { NATS_USER: 'ann', NATS_PASSWORD: 's3:c@ret/' })).toBe('connected');
  expect(await attempt(`nats://ann:hunter2@127.0.0.1:${port}`)).toBe(
    `cannot connect to NATS at 127.0.0.1:${port}: Authorization Violation.\n` +
      'Check NATS_CREDS, NATS_NKEY, NATS_TOKEN, or NATS_USER and NATS_PASSWORD.',
  );
});

test('a token comes from the URL or from the environment', async (context) => {
  const { url, port } = await serverWith(context, 'authorization { token: t0ken }');
  expect(await attempt(`t0ken@127.0.0.1:${port}`)).toBe('connected');
  expect(await attempt(url, { NATS_TOKEN: 't0ken' })).toBe('connected');
  expect(await attempt(url)).toMatch(/Authorization Violation/);
});

test('NATS_NKEY names a file with a seed', async (context) => {
  const user = nkeys.createUser();
  const { url } = await serverWith(context, `authorization { users: [{ nkey: ${user.getPublicKey()} }] }`);
  expect(await attempt(url, { NATS_NKEY: fileWith(`${Buffer.from(user.getSeed())}\r\n`) })).toBe('connected');
  expect(await attempt(url, { NATS_NKEY: fileWith('hunter2') })).toMatch(/^NATS_NKEY: .*no user's seed/);
});

function jwt(issuer, subject, nats: object) {
  const encoded = (value: object) => Buffer.from(JSON.stringify(value)).toString('base64url');
  const claims = { iss: issuer.getPublicKey(), sub: subject.getPublicKey(), iat: 1, nats: { ...nats, version: 2 } };
  const signed = `${encoded({ typ: 'JWT', alg: 'ed25519-nkey' })}.${encoded(claims)}`;
  return `${signed}.${Buffer.from(issuer.sign(Buffer.from(signed))).toString('base64url')}`;
}

test('NATS_CREDS names a credentials file', async (context) => {
  const [operator, system, account, user] = [
    nkeys.createOperator(),
    nkeys.createAccount(),
    nkeys.createAccount(),
    nkeys.createUser(),
  ];
  const unlimited = { subs: -1, data: -1, payload: -1 };
  const limits = { ...unlimited, conn: -1, imports: -1, exports: -1, wildcards: true };
  const withJetStream = { ...limits, disk_storage: -1, streams: -1, consumer: -1 };
  const { url } = await serverWith(
    context,
    `operator: ${jwt(operator, operator, { type: 'operator' })}
     system_account: ${system.getPublicKey()}
     resolver: MEMORY
     resolver_preload {
       ${system.getPublicKey()}: ${jwt(operator, system, { type: 'account', limits })}
       ${account.getPublicKey()}: ${jwt(operator, account, { type: 'account', limits: withJetStream })}
     }`,
  );
  const block = (name: string, text) => `-----BEGIN ${name}-----\n${text}\n------END ${name}------\n\n`;
  const creds =
    block('NATS USER JWT', jwt(account, user, { type: 'user', ...unlimited })) +
    block('USER NKEY SEED', Buffer.from(user.getSeed()));
  expect(await attempt(url, { NATS_CREDS: fileWith(creds) })).toBe('connected');
  expect(await attempt(url, { NATS_CREDS: fileWith('hunter2') })).toMatch(/^NATS_CREDS: /);
});

test('TLS checks the server against NATS_CA, and shows it NATS_CERT', async (context) => {
  const [cert, key] = [fileWith(''), fileWith('')];
  const request = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 2 -subj /CN=test';
  const flags = [...request.split(' '), '-addext', 'subjectAltName=IP:127.0.0.1', '-out', cert, '-keyout', key];
  execFileSync(needsProgram(context, 'openssl', 'OPENSSL'), flags, { stdio: 'ignore' });
  const { url } = await serverWith(
    context,
    `tls { cert_file: "${cert}", key_file: "${key}", ca_file: "${cert}", verify: true }`,
  );
  expect(await attempt(url, { NATS_CA: cert, NATS_CERT: cert, NATS_KEY: key })).toBe('connected');
  expect(await attempt(url)).toMatch(/self.signed certificate.*\n.*NATS_CA/);
  expect(await attempt(url, { NATS_CA: cert }, 1)).toMatch(/^cannot connect[^]*NATS_CERT/);
});

test('tls:// is never served in the clear', async (context) => {
  const { port } = await startNats(context);
  expect(await attempt(`tls://127.0.0.1:${port}`)).toMatch(/^cannot connect.*\nCheck that the server uses TLS/);
});

test('a server without JetStream is named as such', async (context) => {
  expect(await attempt((await startNats(context, [])).url)).toMatch(/without JetStream.\n.*nats-server -js/);
});

test('a worker whose server stays away gives up', async (context) => {
  const { url, child } = await startNats(context);
  const working = runWorker({ nats: { url, environment: {}, waitSeconds: 1 }, onNews: () => void kill(child) });
  await expect(working).rejects.toThrow(/NATS at 127.0.0.1:\d+ has not answered for 1 s/);
});

test.for([
  '',
  'http://host',
  'nats://',
  'nats://ann:hunter2/x@host',
  'nats://ann:12,hunter2@host',
  'nats://ann:hunter2%@host',
  'host:hunter2',
])('the address "%s" is refused and not repeated', (url) => {
  expect(() => connectionOptions(url, {})).toThrow(/^--nats: this is not the address of a NATS server.\n(?!.*hunter2)/);
});

test('a secret put where a file name belongs is not repeated', () => {
  expect(() => connectionOptions('host', { NATS_NKEY: 'SUAhunter2' })).toThrow(/^NATS_NKEY: [^S]*\nSet it to the path/);
});
