import { shortened } from '@shuttles/core/internal';

/** A piece of a user's file, as a message shows it. */
export const quote = (text: string): string => `"${shortened(text)}"`;
