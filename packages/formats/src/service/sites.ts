import type { NodeIndex } from '@shuttles/core';
import { quoted } from '@shuttles/core/internal';
import type { Point } from '@shuttles/roads';
import type { Kerbs } from '@shuttles/roads/internal';
import { planeOf, sourcePlaneOf, type ToPlane } from '../maps/projection.js';
import type { Row } from '../tables/grid.js';
import type { Table } from '../tables/table.js';
import { undecorated } from '../trips/places.js';

/** A node of the map, or why the place is not on it. */
export type Site = NodeIndex | { readonly offMap: string };

/** The names of the columns by which a table may give a place. */
export type SiteColumnNames = Readonly<Record<'node' | 'link' | 'lon' | 'lat' | 'x' | 'y', readonly string[]>>;

const NUMBER = String.raw`([+-]?\d+(?:\.\d+)?)`;
/** `11.12 46.07`, `(46.07, 11.12)` or `POINT (11.12 46.07)`. */
const PAIR = new RegExp(String.raw`^(?:point\s*)?[([]?\s*${NUMBER}(?:\s*[,;]\s*|\s+)${NUMBER}\s*[)\]]?$`, 'i');

const areDegrees = (lon: number, lat: number): boolean => Math.abs(lon) <= 180 && Math.abs(lat) <= 90;

/** Puts single places, such as depots and stops, on a map. */
export class Sites {
  private constructor(
    private readonly kerbs: Kerbs,
    private readonly maxSnap: number,
    private readonly fromDegrees: ToPlane | null,
    private readonly fromSource: ToPlane | null,
  ) {}

  static async on(kerbs: Kerbs, maxSnap: number): Promise<Sites> {
    return new Sites(kerbs, maxSnap, await planeOf(kerbs.original), await sourcePlaneOf(kerbs.original));
  }

  /** A link stands for its end, as in MATSim. */
  onLink(id: string): Site {
    return this.kerbs.endOfLink(id)?.node ?? { offMap: `link ${quoted(id)} is not on the map` };
  }

  /** `point` is in the map's plane, and `name` says how the file gave it. */
  near({ x, y }: Point, name: string): Site {
    return (
      this.kerbs.nearest(x, y, this.maxSnap)?.node ?? { offMap: `${name} is over ${this.maxSnap} m from any road` }
    );
  }

  /** In degrees where they can be, and otherwise as in the map's own file. */
  atXY(x: number, y: number): Site {
    const plane = (areDegrees(x, y) ? this.fromDegrees : null) ?? this.fromSource;
    const name = `the point (${x}, ${y})`;
    return plane === null ? { offMap: `${name} is not in degrees` } : this.near(plane(x, y), name);
  }

  /** Reads each row's place from the first columns that it fills. Undefined for a row that gives none. */
  readerFor(table: Table, names: SiteColumnNames): (row: Row) => Site | undefined {
    const pair = (first: readonly string[], second: readonly string[]): readonly [number, number] | undefined => {
      if (table.findColumn(...first, ...second) === undefined) return undefined;
      return [table.column(first[0]!, ...first.slice(1)), table.column(second[0]!, ...second.slice(1))];
    };
    const [node, link] = [table.findColumn(...names.node), table.findColumn(...names.link)];
    const [degrees, xy] = [pair(names.lon, names.lat), pair(names.x, names.y)];
    return (row) => {
      if (table.has(row, node)) return this.named(table.text(row, node));
      if (table.has(row, link)) return this.onLink(table.text(row, link));
      if (degrees?.some((column) => table.has(row, column))) return this.inDegrees(table, row, degrees);
      if (!xy?.some((column) => table.has(row, column))) return undefined;
      return this.atXY(table.number(row, xy[0]), table.number(row, xy[1]));
    };
  }

  /** A node's id, or two coordinates in whichever order is on the map. */
  private named(text: string): Site {
    const kerb = this.kerbs.named(text) ?? this.kerbs.named(undecorated(text));
    if (kerb !== undefined) return kerb.node;
    const [, first, second] = PAIR.exec(text) ?? [];
    if (first === undefined) return { offMap: `node ${quoted(text)} is not on the map` };
    const site = this.atXY(Number(first), Number(second));
    const swapped = typeof site === 'number' || !this.fromDegrees ? site : this.atXY(Number(second), Number(first));
    return typeof swapped === 'number' ? swapped : site;
  }

  private inDegrees(table: Table, row: Row, columns: readonly [number, number]): Site {
    const { fromDegrees, kerbs, maxSnap } = this;
    if (fromDegrees === null) {
      const problem = 'the table gives longitudes and latitudes, but the map does not say where on Earth it lies';
      throw table.fault(row, problem, "Give node ids, or name the map's coordinate system with network.crs.");
    }
    const [lon, lat] = [table.number(row, columns[0], 180), table.number(row, columns[1], 180)];
    const name = `longitude ${lon}, latitude ${lat}`;
    const site = areDegrees(lon, lat) ? this.near(fromDegrees(lon, lat), name) : { offMap: `${name} is out of range` };
    if (typeof site === 'number' || !areDegrees(lat, lon)) return site;
    const { x, y } = fromDegrees(lat, lon);
    return kerbs.isWithin(x, y, maxSnap) ? { offMap: `${site.offMap}; the two look swapped` } : site;
  }
}
