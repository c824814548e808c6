import type { MapOptions } from '../map-options.js';
import type { Notes } from '../map-report.js';
import { admitsCars, isRoad } from './access.js';
import { directionOf } from './direction.js';
import { speedsOf } from './speed.js';
import type { Tags } from './tags.js';

/** How a road may be driven. */
export interface Traffic {
  /** km/h along the line and against it; 0 where that direction is closed. */
  readonly forwardKmh: number;
  readonly backwardKmh: number;
  /** 0 on the ground, above it on a bridge, below it in a tunnel. */
  readonly level: number;
}

const DIRECTIONS = ['forward', 'backward'] as const;
const NO = new Set(['no', 'false', 'f', 'n', '0', 'building_passage']);

function levelOf(tags: Tags): number {
  const has = (key: string): boolean => !NO.has(tags.get(key) ?? 'no');
  return Number.parseInt(tags.get('layer') ?? '', 10) || (has('bridge') ? 1 : has('tunnel') ? -1 : 0);
}

/** Null, with the reason counted, where a shuttle cannot use the way. */
export function trafficOf(tags: Tags, options: MapOptions, notes: Notes): Traffic | null {
  const leaveOut = (reason: keyof Notes['dropped']): null => {
    notes.dropped[reason]++;
    return null;
  };
  if (!isRoad(tags)) return leaveOut('notRoads');
  const admitted = DIRECTIONS.filter((direction) => admitsCars(tags, direction));
  if (admitted.length === 0) return leaveOut('closedRoads');
  const flow = directionOf(tags, options, notes);
  if (flow === 'reversible') return leaveOut('reversibleRoads');

  const usable = options.oneWay === 'ignore' ? DIRECTIONS : admitted;
  const open = usable.filter((direction) => flow === 'both' || flow === direction);
  if (open.length === 0) return leaveOut('closedRoads');
  const speeds = speedsOf(tags, open, options, notes);
  return {
    forwardKmh: speeds[open.indexOf('forward')] ?? 0,
    backwardKmh: speeds[open.indexOf('backward')] ?? 0,
    level: levelOf(tags),
  };
}
