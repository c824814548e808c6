// OpenStreetMap as XML, and as the JSON of Overpass and of the website.
import { detached } from '../../files/decode-text.js';
import { readXml, type XmlElement } from '../../files/xml.js';
import { damaged } from '../map-faults.js';
import { isObject, type JsonObject } from '../read-json.js';
import type { Tags } from '../tags/road-tags.js';
import { NO_TAGS, type OsmId, type OsmMember, type OsmReader } from './osm-source.js';

const degrees = (text: string | undefined): number => (text ? Number(text) : NaN);

function tagsIn({ children }: XmlElement): Tags {
  const tags = new Map<string, string>();
  for (const { name, attributes } of children) {
    if (name === 'tag' && attributes['k'] && attributes['v']) tags.set(attributes['k'], detached(attributes['v']));
  }
  return tags;
}

const memberIn = (member: XmlElement): OsmMember => ({
  type: member.find('type') ?? '',
  id: member.find('ref') ?? '',
  role: member.find('role') ?? '',
});

type ElementVisit = (element: XmlElement) => void;

/** An editor's file keeps what was deleted until it is uploaded. */
const unlessDeleted =
  (visit: ElementVisit): ElementVisit =>
  (element) => {
    if (element.attributes['action'] !== 'delete' && element.attributes['visible'] !== 'false') visit(element);
  };

export const readOsmXml: OsmReader = (file, visitor) => {
  function node(element: XmlElement): void {
    const { id = '', lon, lat } = element.attributes;
    visitor.node?.(id, degrees(lon), degrees(lat), element.children.length === 0 ? NO_TAGS : tagsIn(element));
  }
  function way(element: XmlElement): void {
    const nodes = element.childrenNamed('nd');
    for (const { attributes } of nodes) {
      const { ref, lon, lat } = attributes;
      if (ref && lon) visitor.node?.(ref, degrees(lon), degrees(lat), NO_TAGS);
    }
    visitor.way?.(
      element.find('id') ?? '',
      nodes.flatMap((nd) => nd.find('ref') ?? []),
      tagsIn(element),
    );
  }
  const relation: ElementVisit = (element) =>
    visitor.relation?.(element.find('id') ?? '', element.childrenNamed('member').map(memberIn), tagsIn(element));
  return readXml(file, {
    roots: ['osm'],
    remedy: 'Give an OpenStreetMap file as the website, Overpass or osmium writes it.',
    visit: {
      node: visitor.node && unlessDeleted(node),
      way: unlessDeleted(way),
      relation: visitor.relation && unlessDeleted(relation),
    },
  });
};

const itemsOf = (list: unknown): readonly unknown[] => (Array.isArray(list) ? list : []);
const idOf = (value: unknown): OsmId => (typeof value === 'number' || typeof value === 'string' ? value : '');
const numberOf = (value: unknown): number => (typeof value === 'number' ? value : NaN);

function tagsOf({ tags }: JsonObject): Tags {
  if (!isObject(tags)) return NO_TAGS;
  return new Map(Object.entries(tags).filter((tag): tag is [string, string] => typeof tag[1] === 'string' && !!tag[1]));
}

const memberOf = ({ type, ref, role }: JsonObject): OsmMember => ({
  type: String(idOf(type)),
  id: idOf(ref),
  role: String(idOf(role)),
});

/** Overpass's `out tags geom` gives a way its positions and no node ids, so the positions stand in for them. */
const idAt = (point: unknown): OsmId => (isObject(point) ? `${numberOf(point['lon'])},${numberOf(point['lat'])}` : '');

export const osmJsonReader =
  (elements: readonly unknown[]): OsmReader =>
  async (file, visitor) => {
    const visitPoint = (id: OsmId, point: JsonObject, tags: Tags): void =>
      visitor.node?.(id, numberOf(point['lon']), numberOf(point['lat']), tags);
    elements.forEach((element, index) => {
      if (!isObject(element)) throw damaged(file, 'this is not a node, a way or a relation', `element ${index}`);
      const [id, tags] = [idOf(element['id']), tagsOf(element)];
      if (element['type'] === 'node') visitPoint(id, element, tags);
      else if (element['type'] === 'relation')
        visitor.relation?.(id, itemsOf(element['members']).filter(isObject).map(memberOf), tags);
      else if (element['type'] === 'way') {
        const points = itemsOf(element['geometry']);
        const nodes = 'nodes' in element ? itemsOf(element['nodes']).map(idOf) : points.map(idAt);
        points.forEach((point, at) => isObject(point) && visitPoint(nodes[at] ?? '', point, NO_TAGS));
        visitor.way?.(id, nodes, tags);
      }
    });
  };
