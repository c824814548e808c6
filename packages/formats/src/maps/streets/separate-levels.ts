import type { Notes } from '../map-report.js';
import { countUses, type StreetPlan } from './street-plan.js';

/** A bridge and the road below may have a vertex at the same spot. Unless a line ends there, each gets its own. */
export function separateLevels(plan: StreetPlan, notes: Notes): void {
  const { ends, passes } = countUses(plan);
  const pointsByLevel = new Map<number, Map<number, number>>();

  function pointOn(level: number, point: number): number {
    const byLevel = pointsByLevel.get(point) ?? new Map([[level, point]]);
    pointsByLevel.set(point, byLevel);
    if (!byLevel.has(level)) {
      byLevel.set(level, plan.x.length);
      plan.x.push(plan.x[point]!);
      plan.y.push(plan.y[point]!);
      notes.guessed.separateLevels++;
    }
    return byLevel.get(level)!;
  }

  for (const street of plan.streets) {
    const isCrossing = (point: number): boolean => ends[point] === 0 && passes[point]! > 1;
    street.points = street.points.map((point) => (isCrossing(point) ? pointOn(street.level, point) : point));
  }
}
