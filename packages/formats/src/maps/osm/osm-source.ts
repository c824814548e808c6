import type { Tags } from '../tags/road-tags.js';

/** A number in PBF and JSON; in XML, the text as written. */
export type OsmId = number | string;

export interface OsmMember {
  readonly type: string;
  readonly id: OsmId;
  readonly role: string;
}

/** A reader skips the kinds of element that the visitor has no method for. A way may carry its nodes' positions. */
export interface OsmVisitor {
  node?(id: OsmId, lon: number, lat: number, tags: Tags): void;
  way?(id: OsmId, nodes: OsmId[], tags: Tags): void;
  relation?(id: OsmId, members: OsmMember[], tags: Tags): void;
}

/** Goes through a file once, from start to end. */
export type OsmReader = (file: string, visitor: OsmVisitor) => Promise<void>;

export const NO_TAGS: Tags = new Map();
