import type { Run } from '../run/run.js';
import type { Receipt } from './receipt.js';

/** For each leg of a receipt, the edges driven, as positions in the map's edge list. */
export function routesOf(run: Run, { shuttle, boarded, legs }: Receipt): number[][] {
  const last = legs.at(-1);
  if (shuttle === null || boarded === null || last === undefined) return [];
  const routes: number[][] = [];
  let drives: (readonly number[])[] = [];
  for (const seq of run.select({ shuttle, types: ['ShuttleDeparted', 'DriveShortened', 'LegCompleted'] })) {
    if (seq < boarded.seq || seq > last.seq) continue;
    const event = run.eventAt(seq);
    if (event.type === 'ShuttleDeparted') drives.push(event.edges);
    else if (event.type === 'DriveShortened') drives.push(drives.pop()?.slice(0, event.edgeCount) ?? []);
    else {
      routes.push(drives.flat());
      drives = [];
    }
  }
  return routes;
}
