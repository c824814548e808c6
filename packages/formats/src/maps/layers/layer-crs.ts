import { couldBeDegrees, crsNamed, WGS84, type Crs } from '../plane/crs.js';
import type { Layer } from './layer.js';

/** What a layer that names no coordinate system is most likely in. */
function guessCrs({ features }: Layer): Crs {
  const inDegrees = (values: readonly number[]): boolean =>
    values.every((x, i) => i % 2 === 1 || couldBeDegrees(x, values[i + 1]!));
  return features.every(({ parts }) => parts.every(({ coordinates }) => inDegrees(coordinates))) ? WGS84 : null;
}

export const crsOfLayer = async (layer: Layer, file: string): Promise<Crs> =>
  layer.crs === undefined ? guessCrs(layer) : crsNamed(layer.crs, file);
