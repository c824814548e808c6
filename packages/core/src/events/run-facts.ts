import * as t from 'io-ts';
import { Settings } from '../settings.js';
import { Count, nullable, PassengerId, PositiveCount, Sha256 } from '../units.js';
import { fact } from './fact.js';

export const FORMAT_VERSION = 1;

export const runFacts = [
  fact('RunStarted', {
    format: t.literal(FORMAT_VERSION),
    /** An import has no decisions behind it: its shuttles drive, board and alight with no plan. */
    source: t.keyof({ simulation: null, live: null, import: null }),
    /** `routed` lengths are sums of the map's edges; `recorded` ones come from elsewhere; `estimated` ones stand in for unknown routes. */
    distances: t.keyof({ routed: null, recorded: null, estimated: null }),
    settings: Settings,
    /** The hash is that of network.json's bytes. */
    map: t.type({ sha256: Sha256, nodes: Count, edges: Count, credit: nullable(t.string) }),
    /** How the map and demand were prepared, for the reader only: `network.speedFactor` and the like. */
    inputs: t.UnknownRecord,
  }),
  /** From here on the run differs from its parent, whose log it shares up to the event before. */
  fact('RunForked', { settings: Settings, without: t.array(PassengerId) }),
  /** `events` counts this one too. */
  fact('RunFinished', { events: PositiveCount }),
] as const;
