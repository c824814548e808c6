const MEGABYTE = 1_000_000;

/** The stated limits on input. Each lies well above real use, so that a wrong file is refused before it fills memory. */
export const limits = {
  /** A file that is read whole, both as stored and once decompressed. */
  fileBytes: 500 * MEGABYTE,
  /** A file that is read as a stream, such as an OpenStreetMap extract, once decompressed. */
  streamBytes: 20_000 * MEGABYTE,
  lineCharacters: 1_000_000,
  /** Levels within levels in JSON and XML. */
  nesting: 64,
  tableRows: 5_000_000,
  /** Rows times columns of a workbook's sheets, empty cells included. */
  workbookCells: 50_000_000,
  /** Vertices of a map's roads, or of a layer's shapes. */
  mapPoints: 10_000_000,
  /** Beyond this, one plane no longer keeps lengths true. */
  mapSpanMetres: 2_000_000,
  idCharacters: 1000,
  /** Metres on foot, at one end of a ride. */
  walkMetres: 10_000,
  fleetSize: 100_000,
  commuters: 2_000_000,
  /** From a scenario's start to its first request. */
  leadSeconds: 7 * 86_400,
  /** Seats in a shuttle, and so people in a party. */
  seats: 1000,
  /** From midnight of the first day to the last time in a file. */
  timeSpanSeconds: 400 * 86_400,
} as const;

export const describeBytes = (bytes: number): string => `${(bytes / MEGABYTE).toLocaleString('en')} MB`;
