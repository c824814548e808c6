import fc from 'fast-check';

const SPLINTERS = [
  ...['"', ',', ';', '\t', '\n', '\r', ' ', '\0', '.', ':', '/', '-', '0', '9', '31', '1e999', '1e15', 'NaN', '\ufeff'],
  ...['__proto__', 'sep=\n', 'sep="\n', '2026-03-04 ', 'Z', '+99:00', ' pm', '<', '>', '😀'],
];

const edit = fc.record({
  at: fc.noBias(fc.nat(100_000)),
  cut: fc.oneof(fc.nat(3), fc.nat(60)),
  paste: fc.oneof(
    fc.constantFrom('', ...SPLINTERS).map((text) => Buffer.from(text)),
    fc.uint8Array({ maxLength: 3 }),
  ),
});

/** A file with a few stretches cut out or overwritten. */
export const damaged = (...files: (string | Uint8Array)[]) =>
  fc.tuple(fc.constantFrom(...files), fc.array(edit, { minLength: 1, maxLength: 3 })).map(([file, edits]) =>
    edits.reduce((bytes, { at, cut, paste }) => {
      const start = at % (bytes.length + 1);
      return Buffer.concat([bytes.subarray(0, start), paste, bytes.subarray(start + cut)]);
    }, Buffer.from(file)),
  );

/** What a reading gives, or undefined where it is refused as bad input. Any other error is thrown. */
export const unlessRefused = (reading) =>
  reading.catch((error) => {
    if (error.name !== 'InputError') throw error;
  });
