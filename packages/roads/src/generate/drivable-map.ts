import type { RoadMap } from '@shuttles/core';
import { largestConnectedPart } from '../largest-connected-part.js';
import { strongParts } from '../strong-parts.js';
import { toRoadMap, type StreetPlan } from './street-plan.js';

/** The map of a plan, with one-way streets opened both ways where they would trap a driver. */
export function toDrivableMap({ junctions, streets }: StreetPlan): RoadMap {
  const twoWay = streets.filter(({ oneWay }) => !oneWay);
  const { partOf } = strongParts(
    junctions.length,
    [...streets.map(({ from }) => from), ...twoWay.map(({ to }) => to)],
    [...streets.map(({ to }) => to), ...twoWay.map(({ from }) => from)],
  );
  const opened = streets.map((street) =>
    partOf[street.from] === partOf[street.to] ? street : { ...street, oneWay: false },
  );
  return largestConnectedPart(toRoadMap({ junctions, streets: opened })).map;
}
