import type { Tags } from '../tags/road-tags.js';

/** A number in PBF; in XML, the text as written. */
export type OsmId = number | string;

/** A reader skips the kinds of element that the visitor has no method for. */
export interface OsmVisitor {
  node?(id: OsmId, lon: number, lat: number, tags: Tags): void;
  way?(id: OsmId, nodes: OsmId[], tags: Tags): void;
  relation?(tags: Tags): void;
}

/** Streams a file once, from start to end. */
export type OsmReader = (file: string, visitor: OsmVisitor) => Promise<void>;

export const NO_TAGS: Tags = new Map();
