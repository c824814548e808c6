import { dirname, join } from 'node:path';
import type { RoadMap } from '@shuttles/core';
import { parquetPieces, projectionBetween, WGS84 } from '@shuttles/formats/internal';
import { streamBatches, type Projection, type Run } from '@shuttles/replay';
import { geoJsonPieces, replaceFile, toRoutes, typedTables } from '@shuttles/replay/internal/node';
import { lastValueFrom, mergeAll } from 'rxjs';
import { warn } from '../../terminal/output.js';

type Files = Record<string, Iterable<string | Uint8Array>>;

function parquetFiles(projection: Projection): Files {
  const { passengers, shuttles } = typedTables(projection);
  return {
    'passengers.parquet': parquetPieces(passengers.columns, passengers.rows),
    'shuttles.parquet': parquetPieces(shuttles.columns, shuttles.rows),
  };
}

const METRES_IN_A_DEGREE = 111_320;

function nearTheOrigin({ nodes }: RoadMap): (x: number, y: number) => { x: number; y: number } {
  const [[east = 0], [north = 0]] = [nodes.x, nodes.y];
  return (x, y) => ({ x: (x - east) / METRES_IN_A_DEGREE, y: (y - north) / METRES_IN_A_DEGREE });
}

async function geoJsonFiles(run: Run, projection: Projection): Promise<Files> {
  const map = run.map();
  if (map.unplaced?.length === map.nodes.id.length) {
    warn('the run has no position for any place, so no feature has a geometry. Import it with --zones or --network.');
  } else if (map.crs === null) warn('the map does not say where on Earth it lies, so it is drawn to scale at 0°, 0°.');
  const routes = await lastValueFrom(streamBatches(run, { to: projection.events }).pipe(toRoutes(), mergeAll()));
  const toDegrees = map.crs === null ? nearTheOrigin(map) : await projectionBetween(map.crs, WGS84);
  return geoJsonPieces(projection, routes, map, toDegrees);
}

/** Writes the files beside the log, and gives their paths. */
export async function writeAs(format: 'parquet' | 'geojson', run: Run, projection: Projection): Promise<string[]> {
  const files = format === 'parquet' ? parquetFiles(projection) : await geoJsonFiles(run, projection);
  return Object.entries(files).map(([name, pieces]) => {
    const file = join(dirname(run.file), name);
    replaceFile(file, pieces, `summary RUN --write --format ${format}`);
    return file;
  });
}
