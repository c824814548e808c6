// npm runs this before it packs the project or installs it from git.
import { buildCommand } from './workspace.js';

// pnpm runs it too, during the very install that a build begins with.
if (!process.env.npm_config_user_agent?.startsWith('pnpm')) buildCommand();
