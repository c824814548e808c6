export { decodeText, type DecodeOptions } from './files/decode-text.js';
export { limits } from './files/limits.js';
export { readBytes } from './files/read-file.js';
