// A user's script, compiled and run against the packed libraries by check-install.js.
import assert from 'node:assert/strict';
import { evolve, initialState, type Micros } from '@shuttles/core';
import { streamEvents } from '@shuttles/replay';
import { openRun } from '@shuttles/replay/node';
import { runScenario } from '@shuttles/runner';
import { runSweep } from '@shuttles/sweep';
import { lastValueFrom, reduce } from 'rxjs';

const summary = await runScenario({ network: { town: 1 }, demand: { commuters: { count: 50 } } }, { out: 'run' });
const state = await lastValueFrom(streamEvents(openRun('run')).pipe(reduce(evolve, initialState())));
const charged: Micros = state.totals.chargedMicros;
assert.ok(charged > 0);
assert.equal(state.totals.delivered, summary.delivered);

// @ts-expect-error -- the types must be real ones, not `any`
void state.noSuchField;

await runSweep(undefined, { out: 'sweep', seeds: 2, set: ['demand.commuters.count=20'] });
