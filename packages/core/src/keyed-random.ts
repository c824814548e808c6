function mix(value: number): number {
  let bits = Math.imul(value ^ (value >>> 16), 0x7feb352d);
  bits = Math.imul(bits ^ (bits >>> 15), 0x846ca68b);
  return (bits ^ (bits >>> 16)) >>> 0;
}

/**
 * A number in [0, 1) that depends only on the seed, who draws, and how often they have drawn.
 * With no generator to carry along, a run can be taken up again from its log.
 */
export function keyedRandom(seed: number, agent: string, count: number): number {
  let bits = mix(mix(seed >>> 0) + Math.floor(seed / 2 ** 32) + 1);
  for (let index = 0; index < agent.length; index++) bits = mix(bits + agent.charCodeAt(index));
  return mix(mix(bits + 1) + count) / 2 ** 32;
}
