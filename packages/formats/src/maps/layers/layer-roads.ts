import type { MapOptions } from '../map-options.js';
import type { DraftMap, Notes } from '../map-report.js';
import { moveToLocalPlane } from '../plane/local-plane.js';
import { closeGaps } from '../streets/close-gaps.js';
import { separateLevels } from '../streets/separate-levels.js';
import { splitStreets } from '../streets/split-streets.js';
import { streetOf, withoutRepeats, type StreetPlan } from '../streets/street-plan.js';
import { trafficOf } from '../tags/traffic.js';
import type { Tags } from '../tags/tags.js';
import { crsOfLayer } from './layer-crs.js';
import { readLayerTags } from './layer-tags.js';
import type { Layer } from './layer.js';

/** Adds each new position to the plan, so that lines share a point where their coordinates are equal. */
function pointNumbering(plan: StreetPlan): (x: number, y: number) => number {
  // A number is a far quicker key than text. The few points that share one are chained.
  const lastWithKey = new Map<number, number>();
  const earlier: (number | undefined)[] = [];
  return (x, y) => {
    const key = x * Math.PI + y;
    for (let point = lastWithKey.get(key); point !== undefined; point = earlier[point]) {
      if (plan.x[point] === x && plan.y[point] === y) return point;
    }
    earlier.push(lastWithKey.get(key));
    lastWithKey.set(key, plan.x.length);
    plan.y.push(y);
    return plan.x.push(x) - 1;
  };
}

function planOf({ features }: Layer, tags: readonly Tags[], options: MapOptions, notes: Notes): StreetPlan {
  const plan: StreetPlan = { x: [], y: [], streets: [] };
  const pointAt = pointNumbering(plan);
  features.forEach(({ parts }, index) => {
    const lines = parts.filter(({ shape }) => shape === 'line');
    if (lines.length === 0) notes.dropped.notLines++;
    const traffic = lines.length === 0 ? null : trafficOf(tags[index]!, options, notes);
    if (traffic === null) return;
    for (const { coordinates: xy } of lines) {
      const points = withoutRepeats(
        Array.from({ length: xy.length / 2 }, (_, i) => pointAt(xy[2 * i]!, xy[2 * i + 1]!)),
      );
      if (points.length > 1) plan.streets.push(streetOf(traffic, points));
      else notes.dropped.zeroLengthLines++;
    }
  });
  return plan;
}

/** The roads of a shapefile or a GeoJSON file. */
export async function roadsOfLayer(layer: Layer, file: string, options: MapOptions, notes: Notes): Promise<DraftMap> {
  const named = options.crs ?? layer.crs;
  const source = await crsOfLayer({ ...layer, crs: named }, file);
  if (named === undefined) {
    notes.guessed.coordinateSystem++;
    const guess = source === null ? 'plain metres' : 'WGS 84 longitude and latitude';
    notes.remarks.push(`${file} has no .prj, so it was read as ${guess}. If that is wrong, set network.crs (--crs).`);
  }
  const { tags, credit } = readLayerTags(layer);
  const plan = planOf(layer, tags, options, notes);
  const crs = await moveToLocalPlane(plan, source, file);
  closeGaps(plan, notes);
  separateLevels(plan, notes);
  return { map: { format: 1, credit, crs, ...splitStreets(plan, notes) }, roads: plan.streets.length };
}
