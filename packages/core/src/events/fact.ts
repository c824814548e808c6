import * as t from 'io-ts';

/** The codec of one type of event, without its place in the log. */
export const fact = <Name extends string, Fields extends t.Props>(
  name: Name,
  fields: Fields,
): t.TypeC<{ type: t.LiteralC<Name> } & Fields> => t.type({ type: t.literal(name), ...fields }, name);
