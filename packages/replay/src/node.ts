export { compressRun, type CompressedRun } from './run/disk/compress-run.js';
export { openRun } from './run/disk/open-run.js';
export { verifyFolder } from './verify/disk/verify-folder.js';
export { sealRun, statementOf, verifySeal, type SealOptions, type SealVerification } from './seal/disk/seal-folder.js';
