import { realpathSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { builtInPolicies, InputError, tryRide, type Policy } from '@shuttles/core';
import { guardPolicy, isolatePolicy, messageOf } from '@shuttles/core/internal';
import { readBytes } from '@shuttles/formats/internal';
import { sha256 } from '@shuttles/log/internal/node';

export interface ChosenPolicy {
  readonly policy: Policy;
  /** The hash of its file; null for a built-in one. */
  readonly sha256: string | null;
}

const SHAPE = 'Its default export must be { name, offer } or { name, look }, or a function that returns one.';

/** The line of the policy's own module on which an error arose. */
function placeOf(error: unknown, url: string): string | undefined {
  const line = error instanceof Error ? error.stack?.split(`${url}:`)[1]?.match(/^\d+/) : undefined;
  return line ? `line ${line[0]}` : undefined;
}

async function exportOf(file: string, url: string): Promise<unknown> {
  try {
    const { default: exported }: { default?: unknown } = await import(/* @vite-ignore */ url);
    return typeof exported === 'function' ? await exported({ tryRide }) : exported;
  } catch (error) {
    const remedy = `Mend the module; \`node ${file}\` shows where its syntax is wrong. Name an ES module .mjs.`;
    const problem = `the policy cannot be loaded: ${messageOf(error)}`;
    throw new InputError({ file, place: placeOf(error, url), problem, remedy });
  }
}

function checkShape(value: unknown, file: string): asserts value is Policy {
  const refusal = (problem: string, remedy = SHAPE): InputError => new InputError({ file, problem, remedy });
  if (typeof value !== 'object' || value === null) throw refusal('it exports no policy.');
  const { name, look, offer }: Partial<Record<keyof Policy, unknown>> = value;
  const methods = [look, offer].filter((method) => method !== undefined);
  if (typeof name !== 'string' || name === '') throw refusal('the policy has no name.');
  if (builtInPolicies.has(name)) throw refusal(`"${name}" is the name of a built-in policy.`, 'Give yours another.');
  if (methods.length === 0 || methods.some((method) => typeof method !== 'function'))
    throw refusal('the policy needs a function offer(), look(), or both.');
}

/** What a policy throws is shown without a stack, so the message must say where it came from. */
function namingItsFaults(policy: Policy, file: string, url: string): Policy {
  const traced =
    <Given extends unknown[], Answer>(method: (...given: Given) => Answer) =>
    (...given: Given): Answer => {
      try {
        return method(...given);
      } catch (cause) {
        throw new Error(`${[file, placeOf(cause, url)].filter(Boolean).join(', ')}: ${messageOf(cause)}`, { cause });
      }
    };
  const { look, offer } = policy;
  return { ...policy, ...(look && { look: traced(look) }), ...(offer && { offer: traced(offer) }) };
}

let loads = 0;

async function loadPolicyFile(file: string): Promise<ChosenPolicy> {
  const hash = sha256(await readBytes(file));
  // Node keeps a module by its address. The file may have been edited since, and one run must not inherit another's variables.
  loads += 1;
  const url = `${pathToFileURL(realpathSync(file)).href}?load=${loads}`;
  const exported = await exportOf(file, url);
  checkShape(exported, file);
  return { policy: isolatePolicy(namingItsFaults(guardPolicy(exported), file, url)), sha256: hash };
}

/** The policy in a file, which is run as code; or, with no file, the built-in one of that name. */
export async function loadPolicy({
  name,
  file,
}: {
  name?: string | undefined;
  file?: string | undefined;
}): Promise<ChosenPolicy> {
  if (file !== undefined) return loadPolicyFile(file);
  const policy = builtInPolicies.get(name ?? '');
  if (policy !== undefined) return { policy, sha256: null };
  const remedy = `Choose ${[...builtInPolicies.keys()].join(' or ')}, or give the policy's file with --policy.`;
  throw new InputError({ problem: `there is no built-in policy "${name}".`, remedy });
}
